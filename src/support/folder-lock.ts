// Lets one run at a time change a folder. A run puts a claim file with a name of its own there, and holds the lock if it
// then sees no other claim. No name is used twice, so removing a dead run's claim can never remove a live one.
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { rmdir, utimes } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, quietly, systemCodeOf } from './errors.js';
import { fileError } from './files.js';
import { sha256 } from './hash.js';
import { temporaryPathBeside } from './temporary.js';

const CLAIM = /^\.waybill-busy\.(\w+)\.(\d+)\.[\w-]+\.tmp$/;
const ABANDONED_AFTER_MS = 30_000;
const NOTICE_AFTER_MS = 5000;

export interface FolderLock {
  /** Throws if another run took this one for dead, and may have changed the folder. Call it before writing. */
  confirm(): void;
}

export interface LockOptions {
  onNotice?(line: string): void;
  /** How long another machine's claim counts without being renewed. */
  abandonedAfterMs?: number;
}

/** Names the set of processes whose ids mean the same as ours. Containers can share a host's name. */
function machineId(): string {
  const namespace = quietly(() => readlinkSync('/proc/self/ns/pid')) ?? '';
  return sha256(hostname() + namespace).slice(0, 12);
}

function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // A zombie keeps its id until its parent collects it, which in a container may be never.
    return /\) Z [^)]*$/.test(quietly(() => readFileSync(`/proc/${pid}/stat`, 'utf8')) ?? '');
  } catch (error) {
    return systemCodeOf(error) !== 'EPERM';
  }
}

class Claim implements FolderLock {
  readonly #machine = machineId();
  readonly #folder: string;
  readonly #path: string;
  readonly #abandonedAfterMs: number;
  /** When we first saw each claim as it is now, by our own clock: another machine's may be wrong. */
  readonly #seen = new Map<string, { modified: number; since: number }>();
  #renewal: NodeJS.Timeout | undefined;
  #madeFolder = false;

  constructor(folder: string, abandonedAfterMs: number) {
    this.#folder = folder;
    this.#path = temporaryPathBeside(join(folder, `waybill-busy.${this.#machine}.${process.pid}`));
    this.#abandonedAfterMs = abandonedAfterMs;
  }

  #isAbandoned(path: string, afterMs: number): boolean {
    const modified = quietly(() => statSync(path).mtimeMs) ?? 0;
    const seen = this.#seen.get(path);
    if (seen?.modified === modified) return performance.now() - seen.since > afterMs;
    this.#seen.set(path, { modified, since: performance.now() });
    return false;
  }

  /** Removes the claims of dead runs, and says whether another's remains. */
  #hasRival(): boolean {
    let found = false;
    for (const name of readdirSync(this.#folder)) {
      const [, machine, pid] = CLAIM.exec(name) ?? [];
      const path = join(this.#folder, name);
      if (machine === undefined || path === this.#path) continue;
      // A live process is more likely too busy to renew its claim than a new one with the same id, so it gets longer.
      const isDead =
        machine === this.#machine
          ? hasEnded(Number(pid)) || this.#isAbandoned(path, 10 * this.#abandonedAfterMs)
          : this.#isAbandoned(path, this.#abandonedAfterMs);
      if (isDead) quietly(() => rmSync(path));
      else found = true;
    }
    return found;
  }

  /** False means that it is another run's turn. */
  tryToHold(): boolean {
    try {
      if (mkdirSync(this.#folder, { recursive: true }) !== undefined) this.#madeFolder = true;
      if (this.#hasRival()) return false;
      writeFileSync(this.#path, '', { flag: 'wx' });
      if (this.#hasRival()) {
        rmSync(this.#path, { force: true });
        return false;
      }
    } catch (cause) {
      // A run that cannot write here cannot undo another's change, and it may have nothing to write.
      if (['EACCES', 'EPERM', 'EROFS'].includes(systemCodeOf(cause) ?? '')) return true;
      throw fileError('write', this.#folder, cause);
    }
    const renew = () => utimes(this.#path, new Date(), new Date()).catch(() => {});
    this.#renewal = setInterval(renew, this.#abandonedAfterMs / 10).unref();
    return true;
  }

  confirm(): void {
    if (!this.#renewal || existsSync(this.#path)) return;
    throw new InputError('too-busy', `${this.#folder}: this run stalled, and another took its turn`, {
      remedy: 'Nothing was changed. Run the command again.',
    });
  }

  async release(): Promise<void> {
    clearInterval(this.#renewal);
    quietly(() => rmSync(this.#path));
    // This fails, as it should, once the folder holds anything.
    if (this.#madeFolder) await rmdir(this.#folder).catch(() => {});
  }
}

/** Waits for other runs in the folder, of this process or of any other, and then does `work` alone. */
export async function withFolderLock<Result>(
  folder: string,
  work: (lock: FolderLock) => Promise<Result>,
  { onNotice, abandonedAfterMs = ABANDONED_AFTER_MS }: LockOptions = {},
): Promise<Result> {
  const claim = new Claim(folder, abandonedAfterMs);
  const notice = setTimeout(() => onNotice?.(`Waiting for another run of Waybill in ${folder}`), NOTICE_AFTER_MS);
  try {
    // The pause is random, so that two runs which saw each other do not meet again.
    while (!claim.tryToHold()) await sleep(10 + Math.random() * 50);
    clearTimeout(notice);
    return await work(claim);
  } finally {
    clearTimeout(notice);
    await claim.release();
  }
}
