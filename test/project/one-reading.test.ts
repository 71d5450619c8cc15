// A schema is interpreted in one place. Sources produce these keywords, and the targets for other languages hand them on.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { PROJECT } from '../harness/cli.js';

const KEYWORDS = 'allOf|anyOf|oneOf|discriminator|nullable';
const READS = new RegExp(
  `\\.(${KEYWORDS})\\b(?!\\()|member\\([^()]*'(${KEYWORDS})'|\\{[^{}()]*\\b(${KEYWORDS})\\b[^{}()]*\\} = `,
);
const MAY_READ = /^(schema|openapi|sources|codegen\/targets\/redocly)\//;

it('no code outside schema/ and openapi/ reads the keywords that compose schemas', () => {
  const source = join(PROJECT, 'src');
  const files = readdirSync(source, { recursive: true }).filter((file) => file.endsWith('.ts'));
  const readers = files.filter((file) => READS.test(readFileSync(join(source, file), 'utf8')));
  expect(readers).toContain('schema/composition.ts');
  expect(readers.filter((file) => !MAY_READ.test(file))).toEqual([]);
});
