// The file under a validation log. It has one writer, which only ever appends.
import { type Bytes, concat, utf8 } from '../bytes.js';
import { LOG_START, parseLogLine } from './log-format.js';
import { nodeModule } from './node-modules.js';

const LF = 10;

/** Where the chain stands in a file. */
export interface LogEnd {
  seq: number;
  hash: string | null;
  /** The hash of what follows the last whole line. */
  torn: string | undefined;
  /** What ends an unfinished line: a line feed, or nothing. */
  separator: string;
}

function codeOf(error: unknown): unknown {
  return (error as { code?: unknown }).code;
}

function isHeld(lock: string): boolean {
  const [fs, process] = [nodeModule('fs'), nodeModule('process')];
  const pid = Number(fs.readFileSync(lock, 'utf8'));
  // A restarted container gets the id of the process that died, so our own id counts only if it is no older than we are.
  if (pid === process.pid) return fs.statSync(lock).mtimeMs >= Date.now() - process.uptime() * 1000 - 10;
  try {
    if (pid > 0) process.kill(pid, 0);
    return pid > 0;
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

function takeLock(lock: string): void {
  const fs = nodeModule('fs');
  for (;;) {
    try {
      fs.writeFileSync(lock, `${nodeModule('process').pid}\n`, { flag: 'wx' });
      return;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
    if (isHeld(lock))
      throw new Error(`another writer has it open. Give each its own file, or remove ${lock} if none runs`);
    fs.rmSync(lock, { force: true });
  }
}

export class LogFile {
  private readonly fs = nodeModule('fs');
  private readonly lock: string;
  private readonly descriptor: number;
  private size: number;
  private unwritten = new Uint8Array() as Bytes;
  private lost: unknown;

  constructor(file: string) {
    const { fs } = this;
    const path = nodeModule('path').resolve(file);
    const folder = nodeModule('path').dirname(path);
    fs.mkdirSync(folder, { recursive: true });
    this.lock = `${path}.lock`;
    takeLock(this.lock);
    try {
      this.descriptor = fs.openSync(path, 'a+', 0o640);
    } catch (error) {
      fs.rmSync(this.lock, { force: true });
      throw error;
    }
    this.size = fs.fstatSync(this.descriptor).size;
  }

  private read(start: number, end: number): Bytes {
    const bytes = new Uint8Array(end - start) as Bytes;
    return bytes.subarray(0, this.fs.readSync(this.descriptor, bytes, 0, bytes.length, start)) as Bytes;
  }

  /** Reads back from the end no further than the last whole line, however long the log is. */
  end(): LogEnd {
    const { hash } = nodeModule('crypto');
    const text = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);
    // The very first line may be torn too.
    const head = text(this.read(0, LOG_START.length)).replace(/(?<=.)\n[\s\S]*/, '');
    if (!LOG_START.startsWith(head)) throw new Error('it is not a validation log');
    const separator = this.size === 0 || this.read(this.size - 1, this.size)[0] === LF ? '' : '\n';
    for (let span = 1 << 16; ; span *= 4) {
      const from = Math.max(this.size - span, 0);
      const tail = concat([this.read(from, this.size), utf8(separator)]);
      const tornAfter = (index: number) => (index < tail.length ? hash('sha256', tail.subarray(index)) : undefined);
      for (let end = tail.length - 1; end > 0; ) {
        const start = tail.lastIndexOf(LF, end - 1) + 1;
        if (start === 0 && from > 0) break;
        const bytes = tail.subarray(start, end);
        const line = parseLogLine(text(bytes));
        if (line) return { seq: line.seq, hash: hash('sha256', bytes), torn: tornAfter(end + 1), separator };
        end = start - 1;
      }
      if (from === 0) return { seq: 0, hash: null, torn: tornAfter(0), separator };
    }
  }

  get isBehind(): boolean {
    return this.unwritten.length > 0 || this.lost !== undefined;
  }

  /** Returns once the text is on the disk. After a failure, the next call goes on from the byte where it stopped. */
  append(text: string): void {
    const { fs, descriptor } = this;
    if (this.lost !== undefined) throw this.lost;
    this.unwritten = this.unwritten.length === 0 ? utf8(text) : concat([this.unwritten, utf8(text)]);
    const { size, nlink } = fs.fstatSync(descriptor);
    if (size !== this.size || nlink === 0) throw new Error('something else has changed or removed the file');
    while (this.unwritten.length > 0) {
      const written = fs.writeSync(descriptor, this.unwritten, 0);
      this.size += written;
      this.unwritten = this.unwritten.subarray(written) as Bytes;
    }
    try {
      fs.fdatasyncSync(descriptor);
    } catch (error) {
      // The system may have dropped the data, and a second try would report success all the same.
      this.lost = error;
      throw error;
    }
  }

  release(): void {
    this.fs.closeSync(this.descriptor);
    this.fs.rmSync(this.lock, { force: true });
  }
}
