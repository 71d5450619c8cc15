import { listFlag } from './list-flags.js';

export const AT_FLAG = {
  type: 'string',
  requiresArg: true,
  describe: 'A time with its zone, a date, or Unix time',
} as const;

export const ENV_FLAG = { type: 'string', requiresArg: true, describe: 'One environment, and not all' } as const;

export const DEPLOYMENT_FLAGS = {
  env: { type: 'string', requiresArg: true, demandOption: true, describe: 'The environment, such as production' },
  at: { type: 'string', requiresArg: true, describe: 'When it took effect, if that was before now' },
} as const;

export const TEXT = { type: 'string', requiresArg: true } as const;

export const NAME_FLAG = { type: 'string', requiresArg: true, describe: 'What logs and reports call the key' } as const;

export const KNOWN_KEY = { type: 'string', demandOption: true, describe: "A key's name or fingerprint" } as const;

export const PROPOSE = { ...TEXT, describe: 'Write the signed entry to this file for others to approve' } as const;

export const SOURCE = {
  type: 'string',
  demandOption: true,
  describe: 'File, URL, - for stdin, <git revision>:<path> or <contract>@<version>',
} as const;

export const NUMBER = { type: 'number', requiresArg: true } as const;

export const CONTRACT_SOURCE = {
  type: 'string',
  demandOption: true,
  describe: 'A file, URL, revision:path or contract@version',
} as const;

export const LOG = { type: 'string', demandOption: true, describe: 'A file that openValidationLog wrote' } as const;

export const LOG_FLAGS = {
  signer: listFlag('A key that may sign it: a .pub file or a fingerprint'),
  since: { type: 'string', requiresArg: true, describe: 'A file of checkpoint lines that you kept elsewhere' },
  'allow-unsigned': { type: 'boolean', describe: 'Accept a last batch with no signature, as a crash can leave' },
} as const;
