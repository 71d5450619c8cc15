export type { Receipt, SigningKey } from './append.js';
export type { Contract, Release } from './contract.js';
export { openRegistry, type RegistryOptions } from './open.js';
export { loadRelease } from './published.js';
export type { Pin, Registry } from './registry.js';
export { resolveRelease } from './releases.js';
export { type Verification, verifyRegistry } from './verify.js';
