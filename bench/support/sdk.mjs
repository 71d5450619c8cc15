import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { generateSdk } from '../../dist/index.js';

/** Generates an SDK into a folder, and gives its warnings. */
export async function writeSdk(folder, document, options = {}) {
  const identity = { contract: 'bench', version: '1.0.0', digest: `sha256:${'0'.repeat(64)}` };
  const { files, warnings } = await generateSdk({ document, ...identity, ...options });
  for (const [path, text] of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return warnings;
}
