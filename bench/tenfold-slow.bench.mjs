// The rest of `tenfold`: the peers that take minutes on the GitHub pair ten times over.
import { diffs, generators } from './support/contests.mjs';
import { tenfoldPair } from './support/enlarge.mjs';
import { race, ratios, scratch } from './support/measure.mjs';

// Node's usual limit on the heap would end some of them.
const ONCE = { runs: 1, env: { NODE_OPTIONS: '--max-old-space-size=12000' } };
const pair = tenfoldPair();
const { waybill, redocly } = diffs(pair);
ratios('diff over Redocly', ...race({ 'waybill diff': waybill, 'redocly diff': redocly }, ONCE));
const { all, types } = generators(pair.newer, scratch());
ratios('all over openapi-typescript', ...race({ 'generating all operations': all, 'openapi-typescript': types }, ONCE));
