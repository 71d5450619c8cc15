// Prints the path of a Node 24, which GitHub runs the Action on. test/action/action.test.ts takes it as ACTION_NODE.
import { join } from 'node:path';
import { corpus } from '../../bench/support/corpus.mjs';

console.log(join(corpus(`node-${process.platform}-${process.arch}`, '24.24.0'), 'bin/node'));
