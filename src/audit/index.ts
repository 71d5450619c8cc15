export { type LiveVersion, type Lookup, lookup } from './lookup.js';
