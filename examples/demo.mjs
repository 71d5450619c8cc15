// The main loop on the freight API, through the built CLI, in a scratch folder. Fails if any step ends otherwise.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const CLI = join(import.meta.dirname, '../dist/cli.js');
const scratch = mkdtempSync(join(tmpdir(), 'waybill-demo-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
cpSync(join(import.meta.dirname, 'freight/contracts'), join(scratch, 'contracts'), { recursive: true });
mkdirSync(join(scratch, 'tms'));

const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('WAYBILL_'));
const env = { ...Object.fromEntries(inherited), WAYBILL_KEY: 'carrier.key' };
const useBold = process.stdout.isTTY && !process.env.NO_COLOR;

function tell(story) {
  console.log(useBold ? `\n\u001b[1m${story}\u001b[0m` : `\n# ${story}`);
}

function waybill(command, { exits = 0, folder = '' } = {}) {
  console.log(`${folder}$ waybill ${command}`);
  const options = { cwd: join(scratch, folder), env, encoding: 'utf8' };
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...command.split(' ')], options);
  const output = `${stdout}${stderr}${status === 0 ? '' : `(exit ${status})`}`;
  for (const line of output.split('\n')) if (line.trim()) console.log(`  ${line}`);
  if (status === exits) return;
  console.error(`The demo expected exit ${exits} here.`);
  process.exit(1);
}

tell('A carrier founds a registry, publishes its API from Zod, and records the deploy.');
waybill('init --name carrier');
waybill('publish freight contracts/v1.0.0.ts');
waybill('deploy freight@1.0.0 --env production');
const whileFirstWasLive = new Date().toISOString();

tell('A TMS locks that version, and gets a typed client for what it calls.');
waybill('add freight --registry ../registry --operations createTender,listShipments', { folder: 'tms' });

tell('Additions make a minor release.');
waybill('publish freight contracts/v1.1.0.ts');
waybill('deploy freight@1.1.0 --env production');

tell('Breaking changes cannot go out as one. They make a major.');
waybill('publish freight@1.2.0 contracts/v2.0.0.ts', { exits: 1 });
waybill('publish freight contracts/v2.0.0.ts');

tell("The TMS's next pull request is blocked.");
waybill('check', { exits: 1, folder: 'tms' });

tell('An auditor asks what was live a moment ago.');
waybill(`lookup freight --env production --at ${whileFirstWasLive}`);

tell('Someone edits that deploy to say 1.1.0.');
const entry = join(scratch, 'registry/contracts/freight/00000002.entry');
writeFileSync(entry, readFileSync(entry, 'utf8').replace('"1.0.0"', '"1.1.0"'));
waybill('verify', { exits: 3 });
