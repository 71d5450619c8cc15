export type { Config, ContractConfig } from './config.js';
export { type AddOptions, add, generate, type Installation, update } from './install.js';
export type { ProjectOptions } from './project.js';
