// The flags that `policy` signs into a contract's policy, and that `diff` applies to one comparison.
import type { InferredOptionTypes } from 'yargs';
import { MODES, READERS } from '../diff/engine/policy.js';
import type { PolicySettings } from '../diff/policy/settings.js';
import type { OpenApiDocument } from '../json/value.js';
import { assignments } from '../support/assignments.js';
import { warn } from './command.js';
import { TEXT } from './flags.js';

export const POLICY_FLAGS = {
  mode: { ...TEXT, choices: MODES, describe: 'Which way versions of one major stay compatible' },
  readers: { ...TEXT, choices: READERS, describe: 'The kind of client that compatibility is promised to' },
  level: { ...TEXT, array: true, describe: 'Set a level: [request:|response:]<rule>=<level>, or =default' },
  'exempt-unstable': { type: 'boolean', describe: 'Let operations marked as unstable break' },
  'exempt-internal': { type: 'boolean', describe: 'Let operations marked with x-internal break' },
  'exempt-path': { ...TEXT, array: true, describe: "Let operations at these paths break: '/debug/*'" },
  'exempt-tag': { ...TEXT, array: true, describe: 'Let operations with this tag break' },
  unexempt: { ...TEXT, array: true, describe: 'Take back an exempt path pattern or tag' },
  'grace-days': { ...TEXT, describe: 'Let what is deprecated go after this many days, or "off"' },
  'remove-after-sunset': { type: 'boolean', describe: 'Let what is deprecated go after its x-sunset' },
} as const;

export function policySettingsOf(flags: InferredOptionTypes<typeof POLICY_FLAGS>): PolicySettings {
  const graceDays = flags['grace-days'];
  return {
    mode: flags.mode,
    readers: flags.readers,
    levels: flags.level && Object.fromEntries(assignments('level', 'rule=level', flags.level)),
    exemptUnstable: flags['exempt-unstable'],
    exemptInternal: flags['exempt-internal'],
    exemptPaths: flags['exempt-path'],
    exemptTags: flags['exempt-tag'],
    unexempt: flags.unexempt,
    graceDays: graceDays === undefined || graceDays === 'off' ? graceDays : Number(graceDays),
    removeAfterSunset: flags['remove-after-sunset'],
  };
}

export async function warnOfIdleExemptions(settings: PolicySettings, documents: OpenApiDocument[]): Promise<void> {
  const { idleExemptions } = await import('../diff/policy/exemptions.js');
  warn(idleExemptions(settings, documents).map((name) => `no operation has the exempt path or tag "${name}"`));
}
