export type { Slice } from '../openapi/slices/slice.js';
export { generateSdk, type Sdk, type SdkInput } from './generate.js';
export type { SdkRelease } from './sdk.js';
export type { Target } from './target-names.js';
