export { createKey } from './create-key.js';
export { type Revocation, type RevokeOptions, type RotateOptions, revokeKey, rotateKey } from './end-key.js';
export { type GrantOptions, grantKey, type KeySummary, listKeys } from './grants.js';
export { type InitOptions, type InitResult, initRegistry } from './init.js';
export { loadKey } from './load-key.js';
export { type SetAsideOptions, type SetAsideOutcome, setAside } from './set-aside.js';
