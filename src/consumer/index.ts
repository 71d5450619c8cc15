export type { Config, ContractConfig } from './config.js';
export { type GeneratedSdk, type GenerateFromOptions, generateFrom } from './from-source.js';
export type { Installation } from './install.js';
export { type AddOptions, add, generate } from './manage.js';
export type { ProjectOptions } from './project.js';
