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

const PATIENT_FLAGS = '--interrupt-budget=300000 --max-inlined-bytecode-size-cumulative=150';
const USUAL_FLAGS = '--interrupt-budget=67584 --max-inlined-bytecode-size-cumulative=920';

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

function saveBytecode(receipt: string): void {
  const temporary = `${bytecode}.${Math.random()}`;
  try {
    files.mkdirSync(folder, { recursive: true });
    try {
      // Where the folder is read-only, this fails before the work of serializing.
      files.writeFileSync(receipt, '');
      files.writeFileSync(temporary, script.createCachedData(), { flush: true });
      files.renameSync(temporary, bytecode);
    } finally {
      files.rmSync(temporary, { force: true });
    }
  } catch {
    // The next run compiles again.
  }
}

/** Node 20 optimizes a function so early and so deeply that this takes as much CPU as a command's own work. */
function setFlags(flags: string): void {
  if (process.versions.v8.startsWith('11.3.')) process.getBuiltinModule('node:v8').setFlagsFromString(flags);
}

const cachedData = readBytecode();
const script = new Script(files.readFileSync(bundle, 'latin1'), { filename: bundle, cachedData });
const loaded = { exports: {} as typeof import('./main.js') };
script.runInThisContext()(loaded, createRequire(import.meta.url), import.meta.url);
// Bytecode, ours and Node's own, holds only for the usual flags. So they change after loading, and back before saving.
setFlags(PATIENT_FLAGS);
await loaded.exports.main(process.argv.slice(2));
setFlags(USUAL_FLAGS);

// Taking a large heap apart piece by piece would only delay the end.
process.once('beforeExit', () => process.exit());

// A run that was refused, or only printed help, compiled little of what the command needs. One that finds a break
// compiles more than one that does not, so each of the two adds to the bytecode once.
const exitCode = Number(process.exitCode ?? (command ? 2 : 0));
const receipt = `${bytecode}.${exitCode}`;
if (exitCode < 2 && (!cachedData || script.cachedDataRejected || !files.existsSync(receipt))) saveBytecode(receipt);

export {};
