import { typedPath } from '../support/typed-path.js';

/** The flags and positionals that only ever hold paths. Sources, registries and keys are read by their own loaders. */
const PATH_FLAGS = [
  'config',
  'expects',
  'file',
  'folder',
  'junit',
  'log',
  'output',
  'payload',
  'project',
  'proposal',
  'propose',
  'save',
  'scenario',
  'signer',
  'since',
  'tsaCa',
];

export function withTypedPaths<Flags extends Record<string, unknown>>(flags: Flags): Flags {
  const read = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(read) : typeof value === 'string' ? typedPath(value) : value;
  return { ...flags, ...Object.fromEntries(PATH_FLAGS.map((name) => [name, read(flags[name])])) };
}
