// The parts of Node that a validation log needs. They are fetched at run time and typed here, so that a generated
// folder still bundles for browsers, and compiles without Node's types.

interface FileSystem {
  openSync(path: string, flags: string, mode?: number): number;
  closeSync(file: number): void;
  readSync(file: number, into: Uint8Array, offset: number, length: number, position: number): number;
  writeSync(file: number, bytes: Uint8Array, offset: number): number;
  fdatasyncSync(file: number): void;
  fstatSync(file: number): { size: number; nlink: number };
  statSync(path: string): { mtimeMs: number };
  mkdirSync(path: string, options: { recursive: true }): unknown;
  readFileSync(path: string, encoding: 'utf8'): string;
  writeFileSync(path: string, text: string, options: { flag: 'wx' }): void;
  rmSync(path: string, options: { force: true }): void;
}

interface Modules {
  fs: FileSystem;
  path: { resolve(path: string): string; dirname(path: string): string };
  crypto: {
    hash(algorithm: 'sha256', data: string | Uint8Array): string;
    createPrivateKey(key: { key: Uint8Array; format: 'der'; type: 'pkcs8' }): object;
    sign(algorithm: null, message: Uint8Array, key: object): Uint8Array;
  };
  process: {
    pid: number;
    exitCode: unknown;
    uptime(): number;
    kill(pid: number, signal: 0): void;
    on(event: 'exit', listener: () => void): void;
  };
}

export function nodeModule<Name extends keyof Modules>(name: Name): Modules[Name] {
  const { process } = globalThis as { process?: { getBuiltinModule?(name: string): unknown } };
  if (!process?.getBuiltinModule) throw new Error('A validation log needs Node 20.16 or later');
  return process.getBuiltinModule(`node:${name}`) as Modules[Name];
}
