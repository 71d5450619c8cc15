// The gate on GitHub's API: a consumer of ten operations, locked on the older version of the pair.
import { checks } from './support/contests.mjs';
import { githubPair } from './support/corpus.mjs';
import { OASDIFF, race, target } from './support/measure.mjs';

const pair = githubPair();
const consumers = await checks(pair);
const [passes, fails, oasdiff] = race({
  'a check that passes': consumers.passes,
  'a check that fails': consumers.fails,
  'oasdiff breaking, the whole pair': { command: [...OASDIFF, 'breaking', pair.older, pair.newer] },
});
target("the check that passes, as a share of oasdiff's time", passes.seconds / oasdiff.seconds, { atMost: 1 / 5 });
target("the check that fails, as a share of oasdiff's time", fails.seconds / oasdiff.seconds, { atMost: 1 / 5 });
