import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { update } from '../../src/index.js';
import { writeFiles } from '../harness/cli.js';
import { added, folder, team } from '../harness/migrations.js';
import { snapshot } from '../harness/registry.js';
import { compile } from '../harness/sdk.js';

describe('the compiler', () => {
  const TO_2 = `'2.0.0': ({ mph, ...rest }) => ({ ...rest, kph: mph * 1.609 }),`;
  const TO_3 = `'3.0.0': ({ kph }) => ({ speed: { kph }, moving: kph > 0 }),`;
  const using = (steps, extension = '.js') => `import { createPingDecoder } from './sdk/migrations${extension}';
const message = createPingDecoder({ ${steps} })({});
export const kph: number | string = message.ok ? message.data.speed.kph : message.error.reason;
`;

  test.each(['typescript', 'typescript-latest'])('%s takes a whole chain, and no other', async (compiler) => {
    writeFiles(folder, {
      'whole.ts': using(TO_2 + TO_3),
      'missing.ts': using(TO_3),
      'unchanged.ts': using(`'2.0.0': (older) => older, ${TO_3}`),
      'stray.ts': using(`${TO_2} ${TO_3} '4.0.0': () => ({})`),
    });
    const output = await compile(folder, {}, compiler);
    expect(output.match(/^[\w/.]+(?=\(\d)/gm)).toEqual(['missing.ts', 'stray.ts', 'unchanged.ts']);
    expect(output).toMatch(/Property '"?2\.0\.0"?' is missing/);
  });

  test('asks for the new step after an update', async () => {
    const folder = await added(team, 'fleet@^2', { importExtension: 'ts' });
    const options = { allowImportingTsExtensions: true };
    writeFiles(folder, { 'use.ts': using(TO_2, '.ts').replace('speed.kph', 'kph') });
    expect(await compile(folder, options)).toBe('');
    expect(Object.values(snapshot(join(folder, 'sdk'))).join()).not.toMatch(/\.js';/);
    await update({ folder, latest: true });
    expect(await compile(folder, options)).toMatch(/Property '"?3\.0\.0"?' is missing/);
  });
});
