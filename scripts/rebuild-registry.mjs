// Signs the freight contracts into registry/ afresh, with keys that are thrown away, and locks the new root.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const keys = mkdtempSync(join(tmpdir(), 'waybill-keys-'));
process.on('exit', () => rmSync(keys, { recursive: true, force: true }));

function as(signer, ...args) {
  const flags = ['--registry', 'registry', '--key', join(keys, signer), '--format', 'json'];
  return JSON.parse(execFileSync(process.execPath, ['dist/cli.js', ...args, ...flags], { encoding: 'utf8' }));
}

function daysAgo(days) {
  return `${new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10)}T09:00:00Z`;
}

rmSync('registry', { recursive: true, force: true });
const { root } = as('root', 'init');
for (const [name, action] of [
  ['release-ci', 'publish'],
  ['deploy-ci', 'deploy'],
]) {
  as('root', 'key', 'create', join(keys, name), '--name', name);
  as('root', 'key', 'grant', join(keys, `${name}.pub`), '--contracts', 'freight', '--actions', action);
}
for (const version of ['1.0.0', '1.1.0', '2.0.0']) {
  as('release-ci', 'publish', `freight@${version}`, `examples/freight/contracts/v${version}.ts`);
}

// A made-up history, so that lookups and the timeline have something to show.
for (const [command, version, environment, days] of [
  ['deploy', '1.0.0', 'staging', 120],
  ['deploy', '1.0.0', 'production', 110],
  ['deploy', '1.1.0', 'staging', 75],
  ['deploy', '1.1.0', 'production', 65],
  ['deploy', '2.0.0', 'staging', 30],
  ['retire', '1.1.0', 'staging', 25],
  ['deploy', '2.0.0', 'production', 15],
]) {
  as('deploy-ci', command, `freight@${version}`, '--env', environment, '--at', daysAgo(days));
}
as('release-ci', 'deprecate', 'freight@1.0.0', '--successor', '1.1.0', '--reason', 'no longer deployed');

writeFileSync('waybill.json', readFileSync('waybill.json', 'utf8').replace(/SHA256:[^"]+/, root));
rmSync('waybill.lock', { force: true });
rmSync('generated/freight', { recursive: true, force: true });
await import('./generate.mjs');
