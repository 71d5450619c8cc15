export { sourceFromDocument } from './in-memory.js';
export { loadSource } from './load.js';
export type { MessageDirection, SourceOptions } from './options.js';
