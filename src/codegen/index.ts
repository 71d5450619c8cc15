export type { Slice } from '../document/slice.js';
export { generateSdk, type Sdk, type SdkInput } from './generate.js';
export type { SdkRelease } from './sdk.js';
export type { Target } from './targets.js';
