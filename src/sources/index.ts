export {
  type ContractBody,
  type ContractDefinition,
  type ContractFields,
  type ContractOperation,
  type ContractResponse,
  type ContractSchema,
  type ContractWebhook,
  defineContract,
} from './contract.js';
export { sourceFromDocument } from './in-memory.js';
export { loadSource } from './load.js';
export type { MessageDirection, SourceOptions } from './options.js';
