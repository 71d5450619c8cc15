import { expect, test } from 'vitest';
import { ITEMS, VALUES } from '../../src/runtime/validation/field-paths.js';
import { formatFieldPath, parseFieldPath } from '../../src/schema/field-paths.js';

test('a path can hold any name', () => {
  const steps = [ITEMS, 'a.b', VALUES, '*', 'c[]\\', ITEMS, ITEMS];
  expect(parseFieldPath(formatFieldPath(steps))).toEqual(steps);
});

test.each(['a..b', 'a[0]', '.a', 'a.', 'a[]b'])('%s is not the path of a field', (path) => {
  expect(() => parseFieldPath(path)).toThrow('is not the path of a field');
});
