// The folder that a site is written to. A record in it says which files are Waybill's, and what each was made from.

import { lstatSync, readFileSync, rmdirSync, rmSync, type Stats } from 'node:fs';
import { dirname, join } from 'node:path';
import { DataFault, listOf, mapOf, oneOf, optional, record, text, textWhere } from '../support/data-checks.js';
import { InputError, messageOf, systemCodeOf } from '../support/errors.js';
import { fileError, readBytesIfPresent, replaceFile } from '../support/files.js';
import { sha256 } from '../support/hash.js';
import { counted } from '../support/text.js';

export const RECORD_FILE = '.waybill-site.json';

export type Files = Record<string, string | Uint8Array>;

interface SiteRecord {
  format: 1;
  /** The digest of each file that was written. */
  files: Record<string, string>;
  /** Files that a build was about to write. If it was cut short, they are still ours. */
  claimed?: string[];
  /** Costly work, by name: the digest of its inputs, and what other pages need of its result, as JSON. */
  steps: Record<string, { inputs: string; notes: string }>;
}

const ownPath = textWhere('a path inside the site', (path) =>
  path.split('/').every((part) => /^\.?[\w-][\w.-]*$/.test(part)),
);
const recordCheck = record<SiteRecord>({
  format: oneOf([1] as const),
  files: mapOf(text, ownPath),
  claimed: optional(listOf(ownPath)),
  steps: mapOf(record({ inputs: text, notes: text })),
});

function parseRecord(path: string, bytes: Uint8Array): SiteRecord {
  let remedy = 'Restore it, or build into an empty folder.';
  try {
    const value: unknown = JSON.parse(new TextDecoder().decode(bytes));
    if (Number((value as Partial<SiteRecord> | null)?.format) > 1) remedy = 'Upgrade Waybill.';
    return recordCheck(value);
  } catch (cause) {
    const problem = cause instanceof DataFault ? cause.describe() : messageOf(cause);
    throw new InputError('bad-site-record', `${path}: cannot tell which files are the site's: ${problem}`, {
      remedy,
      cause,
    });
  }
}

export class SiteFolder {
  written = 0;
  readonly #folder: string;
  readonly #record: SiteRecord;
  readonly #recordedAt: number;
  readonly #steps = new Set<string>();

  private constructor(folder: string, siteRecord: SiteRecord) {
    this.#folder = folder;
    this.#record = siteRecord;
    this.#recordedAt = this.#stat(RECORD_FILE)?.ctimeMs ?? 0;
  }

  static async open(folder: string): Promise<SiteFolder> {
    const path = join(folder, RECORD_FILE);
    const bytes = await readBytesIfPresent(path);
    return new SiteFolder(folder, bytes ? parseRecord(path, bytes) : { format: 1, files: {}, steps: {} });
  }

  #stat(path: string): Stats | undefined {
    try {
      return lstatSync(`${this.#folder || '.'}/${path}`, { throwIfNoEntry: false });
    } catch (cause) {
      throw fileError('read', join(this.#folder, path), cause);
    }
  }

  read(path: string): Uint8Array {
    try {
      return readFileSync(join(this.#folder, path));
    } catch (cause) {
      throw fileError('read', join(this.#folder, path), cause);
    }
  }

  /** Whether a file is as we wrote it. Only one that was touched after the record is read again. */
  #isIntact(path: string): boolean {
    const stats = this.#stat(path);
    if (!stats?.isFile() || !Object.hasOwn(this.#record.files, path)) return false;
    const isUntouched = stats.ctimeMs < this.#recordedAt && !this.#record.claimed;
    return isUntouched || sha256(this.read(path)) === this.#record.files[path];
  }

  /** Throws if one of `paths` is somebody else's file. */
  checkFree(paths: readonly string[]): void {
    const ours = new Set([...Object.keys(this.#record.files), ...(this.#record.claimed ?? [])]);
    // An empty file holds nothing to lose, and Pages branches often have an empty .nojekyll.
    const [first, ...others] = paths.filter((path) => !ours.has(path) && this.#stat(path)?.size);
    if (first === undefined) return;
    const more = others.length > 0 ? `, as with ${counted(others.length, 'other file')}` : '';
    const problem = `${join(this.#folder, first)}: the site needs this name, but Waybill did not write the file${more}`;
    throw new InputError('file-in-the-way', problem, { remedy: 'Move it away, or build into another folder.' });
  }

  /** Runs `build`, which writes `paths`. Then removes our files that are no longer wanted, and returns their number. */
  async update(paths: readonly string[], build: () => Promise<void>): Promise<number> {
    const claimed = [
      ...new Set([...(this.#record.claimed ?? []), ...paths.filter((path) => !this.#record.files[path])]),
    ];
    const save = (stillClaimed?: string[]) =>
      replaceFile(join(this.#folder, RECORD_FILE), `${JSON.stringify({ ...this.#record, claimed: stillClaimed })}\n`);
    await save(claimed);
    try {
      await build();
    } catch (error) {
      // What was finished need not be done again.
      await save(claimed).catch(() => {});
      throw error;
    }
    const wanted = new Set(paths);
    const stale = Object.keys(this.#record.files).filter((path) => !wanted.has(path));
    const removed = stale.filter((path) => this.#remove(path)).length;
    for (const name of Object.keys(this.#record.steps)) if (!this.#steps.has(name)) delete this.#record.steps[name];
    await save();
    return removed;
  }

  /** A file that somebody has edited since is theirs, and stays. */
  #remove(path: string): boolean {
    const isOurs = this.#isIntact(path) && sha256(this.read(path)) === this.#record.files[path];
    delete this.#record.files[path];
    if (!isOurs) return false;
    try {
      rmSync(join(this.#folder, path));
      for (let above = dirname(path); above !== '.'; above = dirname(above)) rmdirSync(join(this.#folder, above));
    } catch (cause) {
      const isInUse = ['ENOTEMPTY', 'EEXIST', 'ENOTDIR'].includes(systemCodeOf(cause) ?? '');
      if (!isInUse) throw fileError('write', join(this.#folder, path), cause);
    }
    return true;
  }

  /** Leaves alone each file that already holds its content. */
  async write(files: Files): Promise<void> {
    for (const [path, content] of Object.entries(files)) {
      const digest = sha256(content);
      if (this.#record.files[path] === digest && this.#isIntact(path)) continue;
      await replaceFile(join(this.#folder, path), content);
      this.#record.files[path] = digest;
      this.written++;
    }
  }

  /** Runs `make` unless an earlier build ran it on the same inputs and its files are intact. Returns its notes. */
  async step<Notes>(
    { name, inputs, paths }: { name: string; inputs: unknown; paths: readonly string[] },
    make: () => Promise<{ files: Files; notes: Notes }>,
  ): Promise<Notes> {
    this.#steps.add(name);
    const digest = sha256(JSON.stringify(inputs));
    const done = this.#record.steps[name];
    if (done?.inputs === digest && paths.every((path) => this.#isIntact(path))) return JSON.parse(done.notes);
    const { files, notes } = await make();
    delete this.#record.steps[name];
    await this.write(files);
    this.#record.steps[name] = { inputs: digest, notes: JSON.stringify(notes) };
    return notes;
  }
}
