// A hint for hosts that cannot list: index/<0-f>/<1, 2, …>.name each hold one contract's name. The files are only ever
// created, and names are spread over sixteen series so that two pull requests seldom take the same one.
import type { Storage } from '../../storage/storage.js';
import { hash, toHex, utf8 } from '../../support/bytes.js';
import { isName } from '../names.js';

const SERIES = [...'0123456789abcdef'];
const MAX_SLOTS = 10_000;

/** A file that holds a merge conflict has a name from each branch, and both count. */
function namesIn(bytes: Uint8Array | undefined): string[] {
  const lines = new TextDecoder().decode(bytes).split('\n');
  return lines.map((line) => line.trim()).filter(isName);
}

/** The names in each file of a series. */
async function readSeries(storage: Storage, series: string): Promise<string[][]> {
  const slots: string[][] = [];
  while (slots.length < MAX_SLOTS) {
    const bytes = await storage.read(`index/${series}/${slots.length + 1}.name`);
    if (!bytes) break;
    slots.push(namesIn(bytes));
  }
  return slots;
}

export async function indexedNames(storage: Storage): Promise<string[]> {
  const names = await Promise.all(SERIES.map((series) => readSeries(storage, series)));
  return [...new Set(names.flat(2))];
}

/** Adds the names that the index lacks. This comes before a contract's first entry, so a crash hides no contract. */
export async function indexNames(storage: Storage, names: string[]): Promise<void> {
  const known = new Map<string, string[][]>();
  for (const name of names) {
    const series = toHex(await hash('SHA-256', utf8(name))).charAt(0);
    let taken = known.get(series) ?? (await readSeries(storage, series));
    while (!taken.some((slot) => slot.includes(name)) && taken.length < MAX_SLOTS) {
      const path = `index/${series}/${taken.length + 1}.name`;
      const created = await storage.create(path, utf8(`${name}\n`), { deferred: true });
      taken = [...taken, created ? [name] : namesIn(await storage.read(path))];
    }
    known.set(series, taken);
  }
}
