#!/usr/bin/env node
// Starts the CLI's bundle with the bytecode that an earlier run of the same command left, which saves compiling it.
// Bytecode is code, so it is kept beside the bundle and never in a cache that others may fill. Where that folder is
// read-only, each run compiles.

/** Named by its content, since V8 tells one source from another by length alone. scripts/build.mjs sets it. */
declare const BUNDLE_NAME: string;

// An `import` would also load all that these modules load lazily.
const files = process.getBuiltinModule('node:fs');
const { createRequire } = process.getBuiltinModule('node:module');
const { Script } = process.getBuiltinModule('node:vm');

const bundle = `${import.meta.dirname}/${BUNDLE_NAME}`;
const folder = `${import.meta.dirname}/.bytecode`;
const command = /^[a-z][a-z-]{1,15}$/.exec(process.argv[2] ?? '')?.[0] ?? '';
const bytecode = `${folder}/${BUNDLE_NAME}-${process.version}-${process.arch}-${command}`;

function readBytecode(): Buffer | undefined {
  try {
    return files.readFileSync(bytecode);
  } catch {
    return undefined;
  }
}

function saveBytecode(): void {
  const temporary = `${bytecode}.${Math.random()}`;
  try {
    files.mkdirSync(folder, { recursive: true });
    try {
      files.writeFileSync(temporary, script.createCachedData(), { flush: true });
      files.renameSync(temporary, bytecode);
    } finally {
      files.rmSync(temporary, { force: true });
    }
  } catch {
    // The next run compiles again.
  }
}

const cachedData = readBytecode();
const script = new Script(files.readFileSync(bundle, 'latin1'), { filename: bundle, cachedData });
const loaded = { exports: {} as typeof import('./main.js') };
script.runInThisContext()(loaded, createRequire(import.meta.url), import.meta.url);
await loaded.exports.main(process.argv.slice(2));

// A run that was refused, or only printed help, compiled little of what the command needs.
const didItsWork = Number(process.exitCode ?? (command ? 2 : 0)) < 2;
if (didItsWork && (!cachedData || script.cachedDataRejected)) saveBytecode();

export {};
