import { type Change, isBlocking, LEVELS } from '../../compat/change.js';
import { MODES, type Waiver } from '../../compat/policy.js';
import { ENGINE_NAMES } from '../../diff/engines.js';
import { InputError } from '../../support/errors.js';
import { printable } from '../../support/text.js';
import { type Command, defineCommand, note } from '../command.js';
import { sourceOf } from '../context.js';
import { assignments } from '../list-flags.js';
import { SOURCE_FLAGS } from '../source-flags.js';

const FAIL_ON = [...LEVELS, 'never'] as const;

function failureTest(failOn: (typeof FAIL_ON)[number]): (change: Change) => boolean {
  if (failOn === 'unproven') return isBlocking;
  if (failOn === 'never') return () => false;
  return (change) => LEVELS.indexOf(change.level) <= LEVELS.indexOf(failOn) && !change.waived && !change.exempt;
}

const diff = defineCommand({
  usage: 'diff <old> <new>',
  summary: 'Compare two versions of a contract, and show a payload for each break',
  examples: [
    ['$0 diff main:openapi.yaml openapi.yaml', 'Compare with the main branch'],
    ['$0 diff old.yaml new.yaml --format markdown --fail-on never', 'Write a changelog'],
  ],
  formats: ['markdown', 'junit', 'sarif', 'github'],
  flags: (parser) =>
    parser
      .positional('old', { type: 'string', demandOption: true, describe: 'The version that clients follow' })
      .positional('new', { type: 'string', demandOption: true, describe: 'The version to compare it with' })
      // Without these, a lone "-" is lost.
      .nargs({ old: 1, new: 1 })
      .options({
        'fail-on': { choices: FAIL_ON, default: 'unproven' as const, describe: 'The mildest level that exits with 1' },
        engine: { choices: ENGINE_NAMES, default: 'waybill' as const, describe: 'Which engine compares' },
        mode: { choices: MODES, default: 'backward' as const, describe: 'Which way the versions must be compatible' },
        level: { type: 'string', array: true, requiresArg: true, describe: 'Set the level of a rule: rule=level' },
        waive: { type: 'string', array: true, requiresArg: true, describe: 'Let a change pass: fingerprint=reason' },
        ...SOURCE_FLAGS,
      }),
  async run(flags) {
    if (flags.old === '-' && flags.new === '-') {
      throw new InputError('usage', 'only one of the two versions can come from standard input');
    }
    const [{ diffDocuments }, { checkRuleLevels }, { diffText }, formats] = await Promise.all([
      import('../../diff/diff.js'),
      import('../../compat/policy.js'),
      import('../../report/diff-text.js'),
      import('../../report/diff-formats.js'),
    ]);
    const levels = checkRuleLevels(Object.fromEntries(assignments('level', 'rule=level', flags.level)));
    const waivers = assignments('waive', 'fingerprint=reason', flags.waive).map(
      ([fingerprint, reason]): Waiver => ({ fingerprint, reason }),
    );
    const older = await sourceOf(flags.old, flags);
    const newer = await sourceOf(flags.new, flags);

    const policy = { mode: flags.mode, levels };
    const result = await diffDocuments(older, newer, { engine: flags.engine, policy, waivers });
    for (const { fingerprint } of waivers) {
      if (result.changes.some((change) => change.fingerprint === fingerprint)) continue;
      note(printable(`warning: no change has the fingerprint ${fingerprint}`));
    }
    const fails = failureTest(flags.failOn);
    const render: Record<string, typeof formats.diffJunit> = {
      markdown: formats.diffMarkdown,
      junit: formats.diffJunit,
      sarif: formats.diffSarif,
      github: formats.diffAnnotations,
    };
    return {
      json: result,
      text: () => (render[flags.format] ?? diffText)(result, fails),
      exitCode: result.changes.some(fails) ? 1 : 0,
    };
  },
});

export const diffCommands: Command[] = [diff];
