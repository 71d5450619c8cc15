import { expect, test } from 'vitest';
import { stringifyJson } from '../../src/json/text.js';
import { parseJsonFile } from '../../src/sources/text/json-file.js';
import { parseLargeJson } from '../../src/sources/text/large-json.js';
import { parseFile } from '../../src/sources/text/parse.js';

const padded = (members, padding = 300_000) => `{"padding": [\n${'  0,\n'.repeat(padding / 5)}0],\n${members}}`;

// The paddings move the places where the blocks fall.
test.each([300_000, 300_005, 300_010])(
  'text beyond ASCII keeps its value, order and lines after %i bytes',
  (padding) => {
    const members = `"a": ["é", {"__proto__": "— \\u00e9 \\"🚚\\" \u00a0"}],\n"404": "\ufeffñ", "200": 12345678901234567890,\n"z": "${'日本語'.repeat(9000)}"`;
    const text = padded(members, padding);
    const [quick, usual] = [parseLargeJson(Buffer.from(text), 'a.json', 10), parseJsonFile(text, 'a.json')];
    expect(stringifyJson(quick.value)).toBe(stringifyJson(usual.value));
    expect(['/padding/30000', '/z'].map(quick.lineOf)).toEqual([30_002, padding / 5 + 5]);
  },
);

test('keys beyond ASCII and faults are left to the usual way', async () => {
  const parse = (members, encoding = 'utf8') => parseFile(Buffer.from(padded(members), encoding), 'a.json');
  expect((await parse('"é": "ü"')).value.é).toBe('ü');
  await expect(parse('"a": "é"', 'latin1')).rejects.toMatchObject({ code: 'bad-encoding' });
  await expect(parse('"é": 1, "\\u00e9": 2')).rejects.toMatchObject({ code: 'duplicate-key' });
  await expect(parse('"a": "\\é"')).rejects.toMatchObject({ code: 'bad-syntax' });
  await expect(parse('"a": \u00a0"b"')).rejects.toThrow('a.json:60003: not valid JSON');
});
