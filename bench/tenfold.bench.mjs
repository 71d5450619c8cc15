// One run each at ten times the usual size: the GitHub pair ten times over, and a log of 100,000 entries.
import { checks, diffs, generators } from './support/contests.mjs';
import { tenfoldPair } from './support/enlarge.mjs';
import { largeRegistry } from './support/large-registry.mjs';
import { race, ratios, scratch, WAYBILL } from './support/measure.mjs';

const ONCE = { runs: 1 };
const pair = tenfoldPair();
const { waybill, oasdiff } = diffs(pair);
const [diff, check, peer] = race(
  {
    'waybill diff': waybill,
    'a ten-operation check that fails': (await checks(pair, ['fails'])).fails,
    'oasdiff changelog': oasdiff,
  },
  ONCE,
);
ratios('diff over oasdiff', diff, peer);
ratios('check over oasdiff', check, peer);

const { ten, redocly } = generators(pair.newer, scratch());
ratios(
  'ten operations over Redocly',
  ...race({ 'generating ten operations': ten, 'redocly generate-client': redocly }, ONCE),
);

const { folder, names } = await largeRegistry(scratch(), { entries: 100_000 });
race(
  {
    'lookup in 100,000 entries': { command: [...WAYBILL, 'lookup', names[0], '--env', 'site-1', '--registry', folder] },
    'verify of them': { command: [...WAYBILL, 'verify', '--registry', folder] },
  },
  ONCE,
);
