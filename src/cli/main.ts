import { readFileSync } from 'node:fs';
import yargs from 'yargs';
import { InputError } from '../support/errors.js';
import { packageFile } from '../support/files.js';
import { useSafeSearchPath } from '../support/search-path.js';
import { auditCommands } from './commands/audit.js';
import { consumerCommands } from './commands/consumer.js';
import { deploymentCommands } from './commands/deployments.js';
import { diffCommands } from './commands/diff.js';
import { gateCommands } from './commands/gate.js';
import { keyCommand } from './commands/keys.js';
import { publishingCommands } from './commands/publishing.js';
import { initCommand, registryCommands } from './commands/registry.js';
import { sharingCommands } from './commands/sharing.js';
import { siteCommands } from './commands/site.js';
import { sourcesCommands } from './commands/sources.js';
import { testingCommands } from './commands/testing.js';
import { verifyCommand } from './commands/verify.js';
import { reportFailure, watchOutput } from './failure.js';
import { cleanUpOnInterrupt } from './interrupt.js';
import { type ParserState, refuseVersionFlag, usageError } from './usage-errors.js';

const COMMANDS = [
  initCommand,
  ...sourcesCommands,
  ...diffCommands,
  ...publishingCommands,
  ...deploymentCommands,
  keyCommand,
  ...sharingCommands,
  ...consumerCommands,
  ...gateCommands,
  ...registryCommands,
  verifyCommand,
  ...auditCommands,
  ...siteCommands,
  ...testingCommands,
];

/** yargs turns a repeated flag into a list, which would reach code that expects one value. */
function refuseRepeats(flags: Record<string, unknown>, options: unknown): true {
  const { key: known, array: lists } = options as { key: Record<string, boolean>; array: string[] };
  const repeated = Object.keys(known).find((name) => Array.isArray(flags[name]) && !lists.includes(name));
  if (repeated === undefined) return true;
  throw new InputError('usage', `--${repeated} is given more than once`, { remedy: 'Give it once.' });
}

export async function main(args: string[]): Promise<void> {
  watchOutput();
  useSafeSearchPath();
  cleanUpOnInterrupt();

  const parser = yargs(args[0] === 'help' ? [...args.slice(1), '--help'] : args)
    .scriptName('waybill')
    .usage('$0 <command>')
    .parserConfiguration({
      'parse-numbers': false,
      'parse-positional-numbers': false,
      'greedy-arrays': false,
      'dot-notation': false,
    })
    .options({
      registry: { type: 'string', requiresArg: true, describe: 'Registry folder or URL' },
      key: { type: 'string', requiresArg: true, describe: 'OpenSSH Ed25519 key to sign with' },
      root: { type: 'string', requiresArg: true, describe: 'Root fingerprint that the registry must have' },
      offline: { type: 'boolean', describe: 'Read a remote registry from the cache alone' },
      format: { type: 'string', requiresArg: true, default: 'text', describe: 'Output format' },
    })
    .alias('help', 'h')
    .group(['registry', 'key', 'root', 'offline', 'format', 'help'], 'Everywhere:')
    .version(JSON.parse(readFileSync(packageFile('package.json'), 'utf8')).version)
    .epilogue('Exit codes: 0 fine, 1 the contract says no, 2 bad usage or input, 3 the registry does not verify.')
    .demandCommand(1, 'name a command')
    .recommendCommands()
    .strict()
    .check(refuseRepeats)
    .completion('completion', 'Print a completion script for bash or zsh')
    .detectLocale(false)
    .exitProcess(false)
    .wrap(Math.min(process.stdout.columns || 110, 110))
    .fail((message, error) => {
      if (error && error.name !== 'YError') throw error;
      throw usageError(message ?? error.message, args, parser as unknown as ParserState);
    });
  (parser.global as (key: string, isGlobal: boolean) => unknown)('version', false);
  for (const command of COMMANDS) command(parser);

  try {
    refuseVersionFlag(args);
    await parser.parseAsync();
  } catch (error) {
    reportFailure(error, args.includes('--format=json') || args[args.lastIndexOf('--format') + 1] === 'json');
  }
}
