import { expect, test } from 'vitest';
import { formatFieldPath, ITEMS, parseFieldPath, VALUES } from '../../src/json/field-paths.js';

test('a path can hold any name', () => {
  const steps = [ITEMS, 'a.b', VALUES, '*', 'c[]\\', ITEMS, ITEMS];
  expect(parseFieldPath(formatFieldPath(steps))).toEqual(steps);
});

test.each(['a..b', 'a[0]', '.a', 'a.', 'a[]b'])('%s is not the path of a field', (path) => {
  expect(() => parseFieldPath(path)).toThrow('is not the path of a field');
});
