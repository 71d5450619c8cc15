import { expect, test } from 'vitest';
import { instantOf, parseTime } from '../../src/support/time.js';

test.each([
  ['2026-03-04T14:30:00Z', '2026-03-04T14:30:00.000Z'],
  ['2026-03-04t14:30z', '2026-03-04T14:30:00.000Z'],
  [' 2026-03-04  9:30:05 -05:00 ', '2026-03-04T14:30:05.000Z'],
  ['2026-03-04 20:00+0530', '2026-03-04T14:30:00.000Z'],
  ['2026-03-04 16:30:00+02', '2026-03-04T14:30:00.000Z'],
  ['2026-03-04 09:30 \u221205:00', '2026-03-04T14:30:00.000Z'],
  ['2026-03-04 14:30:00,1239 UTC', '2026-03-04T14:30:00.123Z'],
  ['2026-03-04 14:30:00.5 +0000 UTC', '2026-03-04T14:30:00.500Z'],
  ['Wed, 04 Mar 2026 14:30:00 GMT', '2026-03-04T14:30:00.000Z'],
  ['1772634600', '2026-03-04T14:30:00.000Z'],
  ['@1772634600.25', '2026-03-04T14:30:00.250Z'],
  ['1772634600123', '2026-03-04T14:30:00.123Z'],
])('%s is an instant', (typed, instant) => {
  expect(parseTime(typed)).toEqual({ first: instant, last: instant, wholeDay: false });
});

test('a bare date is the whole day in UTC, and no instant', () => {
  const day = { first: '2028-02-29T00:00:00.000Z', last: '2028-02-29T23:59:59.999Z', wholeDay: true };
  expect(parseTime('2028-02-29')).toEqual(day);
  expect(() => instantOf('2028-02-29')).toThrow('is a whole day');
});

test.each([
  ['2026-03-04T14:30:00', 'has no time zone'],
  ['03/04/2026', 'is ambiguous'],
  ['3.4.26 14:30Z', 'is ambiguous'],
  ['2026-03-04 14:30 CST', 'zone that has one meaning'],
  ['2026-03-04 2:30 pm', 'zone that has one meaning'],
  ['2026-03-04 14:30 +25:00', 'zone that has one meaning'],
  ['2026-02-29', 'not on the calendar'],
  ['2026-03-04T24:00:00Z', 'not on the calendar'],
  ['4 Foo 2026', 'not on the calendar'],
  ['20260304', 'neither Unix seconds'],
  ['9999-12-31T23:59-05:00', 'out of range'],
  ['yesterday', 'is not a time'],
  ['', 'is not a time'],
])('"%s" is refused with the reason', (typed, reason) => {
  expect(() => parseTime(typed)).toThrow(reason);
});
