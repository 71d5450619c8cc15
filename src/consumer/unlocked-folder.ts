// A generated folder that no waybill.lock describes. It holds its own list of the files that Waybill wrote.
import { join } from 'node:path';
import { member } from '../json/value.js';
import { digestCheck } from '../registry/entries/entry-checks.js';
import { checkDataFile } from '../sources/text/check-file.js';
import { mapOf, oneOf, record } from '../support/data-checks.js';
import { InputError } from '../support/errors.js';
import { removeTemporariesBeside } from '../support/temporary.js';
import { innerPath, readDataFile, writeDataFile } from './data-file.js';
import {
  checkStaysInside,
  digestOnDisk,
  digestsOf,
  hasBanner,
  removeLeftovers,
  writeGenerated,
} from './generated-files.js';

const LIST_FILE = '.waybill-files.json';
const LIST_FORMAT = 1;

type Digests = Record<string, string>;

const listCheck = record<{ format: typeof LIST_FORMAT; files: Digests }>({
  format: oneOf([LIST_FORMAT]),
  files: mapOf(digestCheck, innerPath),
});

async function listedIn(folder: string): Promise<Digests> {
  const file = await readDataFile(join(folder, LIST_FILE));
  if (!file) return {};
  const isNewer = Number(member(file.value, 'format')) > LIST_FORMAT;
  const remedy = isNewer ? 'Upgrade Waybill.' : 'Restore it from version control, or delete it.';
  return checkDataFile(file, listCheck, 'bad-file-list', remedy).files;
}

/**
 * Makes the folder hold `files`, or refuses before it writes any. `changed` are those that it writes or removes.
 * `kept` are no longer generated, but were edited.
 */
export async function syncFolder(
  folder: string,
  files: Map<string, string>,
  dryRun: boolean,
): Promise<{ changed: string[]; kept: string[] }> {
  const [before, after] = [await listedIn(folder), await digestsOf(files)];
  const changed: string[] = [];
  const kept: string[] = [];
  for (const name of new Set([...Object.keys(after), ...Object.keys(before)])) {
    const path = join(folder, name);
    checkStaysInside(folder, path);
    const found = await digestOnDisk(path);
    if (found === after[name]) continue;
    const isUntouched = found === undefined || found === before[name];
    if (isUntouched || (files.has(name) && (await hasBanner(path)))) changed.push(name);
    else if (!files.has(name)) kept.push(name);
    else {
      throw new InputError(
        'output-in-use',
        `${path}: Waybill did not write what this file holds, and would overwrite it`,
        {
          remedy: 'Move it away, or choose another folder with -o.',
        },
      );
    }
  }
  const isListStale = JSON.stringify(before) !== JSON.stringify(after);
  if (isListStale) changed.push(LIST_FILE);
  if (dryRun) return { changed, kept };

  await removeTemporariesBeside([LIST_FILE, ...files.keys()].map((name) => join(folder, name)));
  const next = { output: '.', files: after };
  await writeGenerated(folder, next, files);
  await removeLeftovers(folder, { output: '.', files: before }, next);
  // Last, so that a run that was cut short still knows what it had to remove.
  if (isListStale) await writeDataFile(join(folder, LIST_FILE), { format: LIST_FORMAT, files: after });
  return { changed, kept };
}
