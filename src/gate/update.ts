// `update` lives here because it asks the gate what the move means for the consumer.
import { gateSettingsOf } from '../consumer/config.js';
import { readExpected } from '../consumer/expected-document.js';
import { type Installation, install, type Move, type MoveReview } from '../consumer/install.js';
import {
  changeProject,
  chosenContracts,
  lockedRelease,
  type Project,
  type ProjectOptions,
} from '../consumer/project.js';
import type { Change } from '../diff/engine/change.js';
import { readRelease } from '../registry/state/published.js';
import { refuseDisowned, splitReference } from '../registry/state/releases.js';
import { liveNow } from '../registry/state/timeline.js';
import { WaybillError } from '../support/errors.js';
import { breaksOf, relianceOnDocument, relianceOnSlice } from './breaks.js';
import { environmentIn } from './targets.js';

/** The slice is the one that the code was written for: that of the old lock, before any pruning. */
async function breaksPassed({ folder }: Project, { registry, contract, config, from, to }: Move): Promise<Change[]> {
  const terms = { providerLevels: contract.policy.compatibility.levels, levels: config.levels };
  if (config.expects !== undefined) {
    return breaksOf(relianceOnDocument(await readExpected(folder, config.expects), config.readers), to.source, terms);
  }
  const locked = await readRelease(registry, contract, refuseDisowned(contract, lockedRelease(contract, from)));
  return breaksOf(relianceOnSlice(locked, from.selection), to.source, terms);
}

function notLiveWarnings(project: Project, { contract, config, to }: Move): string[] {
  const environment = environmentIn(gateSettingsOf(config, project.config).against)?.environment;
  if (environment === undefined) return [];
  const live = liveNow(contract, environment).map(({ version }) => version);
  if (live.includes(to.version)) return [];
  const instead = `Live there: ${live.join(', ') || 'nothing'}`;
  return [`${to.source.name} is not live in ${environment}, which you check against. ${instead}`];
}

async function review(project: Project, move: Move): Promise<MoveReview> {
  const warnings = notLiveWarnings(project, move);
  try {
    return { breaks: await breaksPassed(project, move), warnings };
  } catch (error) {
    // An update is the way off a version that is disowned or lost, so that must not stop it.
    if (!(error instanceof WaybillError)) throw error;
    return { warnings: [...warnings, `the breaks since ${move.from.version} could not be listed: ${error.message}`] };
  }
}

/** Moves to the highest versions that the ranges allow. `contract` may be `<contract>@<range>`, to change the range. */
export async function update(
  options: ProjectOptions & { contract?: string; latest?: boolean; prune?: boolean } = {},
): Promise<Installation[]> {
  const { contract, version } = options.contract === undefined ? {} : splitReference(options.contract);
  const range = version ?? (options.latest ? 'latest' : undefined);
  return changeProject(options, (project) => {
    const wishes = chosenContracts(project, contract).map(([name, config]) => ({
      name,
      config: { ...config, range: range ?? config.range },
      keepLocked: false,
      prune: options.prune,
      review: (move: Move) => review(project, move),
    }));
    return install(project, wishes);
  });
}
