import { randomId } from '../bytes.js';
import { sleep } from '../client/retry.js';

/** Remembers handled events and stored answers. Processes that share the work must share the store. */
export interface KeyStore {
  get(key: string): Promise<string | undefined>;
  set(key: string, value: string, ttlMs: number): Promise<void>;
  /** In one atomic step: if the key holds `expected`, makes it hold `next`. Undefined means no value. */
  swap(key: string, expected: string | undefined, next: string | undefined, ttlMs: number): Promise<boolean>;
}

/** For one process. It forgets everything when the process ends. */
export function memoryStore(): KeyStore {
  const entries = new Map<string, { value: string; expires: number }>();
  let sweepAt = 1024;

  function read(key: string): string | undefined {
    const entry = entries.get(key);
    return entry && entry.expires > Date.now() ? entry.value : undefined;
  }

  function write(key: string, value: string | undefined, ttlMs: number): void {
    const now = Date.now();
    if (value === undefined) entries.delete(key);
    else entries.set(key, { value, expires: now + ttlMs });
    if (entries.size < sweepAt) return;
    for (const [old, { expires }] of entries) if (expires <= now) entries.delete(old);
    sweepAt = Math.max(1024, entries.size * 2);
  }

  return {
    get: async (key) => read(key),
    set: async (key, value, ttlMs) => write(key, value, ttlMs),
    async swap(key, expected, next, ttlMs) {
      const matches = read(key) === expected;
      if (matches) write(key, next, ttlMs);
      return matches;
    },
  };
}

// An empty argument stands for no value. Waybill never stores an empty one.
const SWAP = `
if (redis.call('GET', KEYS[1]) or '') ~= ARGV[1] then return 0 end
if ARGV[2] == '' then redis.call('DEL', KEYS[1]) else redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[3]) end
return 1`;

/** On any Redis client: `send` runs one command, as in `(command) => redis.sendCommand(command)`. */
export function redisStore(send: (command: [string, ...string[]]) => Promise<unknown>, prefix = 'waybill:'): KeyStore {
  const whole = (ms: number) => String(Math.ceil(ms));
  return {
    get: async (key) => (await send(['GET', prefix + key]))?.toString(),
    async set(key, value, ttlMs) {
      await send(['SET', prefix + key, value, 'PX', whole(ttlMs)]);
    },
    swap: async (key, expected, next, ttlMs) =>
      Number(await send(['EVAL', SWAP, '1', prefix + key, expected ?? '', next ?? '', whole(ttlMs)])) === 1,
  };
}

/** How long a lock outlives a process that died holding it. A live holder renews it. */
const LEASE_MS = 30_000;

/** Runs `work` while no one else holds `key`. Gives undefined if the turn has not come within `waitMs`. */
export async function exclusively<Value>(
  store: KeyStore,
  key: string,
  waitMs: number,
  work: () => Promise<Value>,
): Promise<Value | undefined> {
  const lock = `lock:${key}`;
  const token = randomId();
  const deadline = Date.now() + waitMs;
  for (let pause = 5; !(await store.swap(lock, undefined, token, LEASE_MS)); pause = Math.min(pause * 2, 200)) {
    if (Date.now() >= deadline) return undefined;
    await sleep(pause * (0.5 + Math.random()));
  }
  // A renewal or a release that fails is no failure of the work: the lease runs out by itself.
  const renewal = setInterval(() => store.swap(lock, token, token, LEASE_MS).catch(() => {}), LEASE_MS / 3);
  try {
    return await work();
  } finally {
    clearInterval(renewal);
    await store.swap(lock, token, undefined, LEASE_MS).catch(() => {});
  }
}
