export { type CheckOptions, check } from './check.js';
export { type ConsumerImpact, consumerImpact } from './impact.js';
export { type ListedConsumer, listConsumers } from './list-consumers.js';
export { canDeploy, type DeployCheck } from './live/can-deploy.js';
export { canRetire, type RetirementCheck } from './live/can-retire.js';
export { type Narrowing, type NarrowOptions, narrow } from './narrow/narrow.js';
export { type RegisterOptions, type RegistrationOutcome, register, withdraw } from './register.js';
export type { CheckResult, ContractCheck, GateFinding, Verdict } from './result.js';
export { update } from './update.js';
