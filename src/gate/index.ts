export { type CheckOptions, check } from './check.js';
export { type ConsumerImpact, canDeploy, consumerImpact, type DeployCheck } from './impact.js';
export { type Narrowing, type NarrowOptions, narrow } from './narrow/narrow.js';
export { type RegisterOptions, type RegistrationOutcome, register, withdraw } from './register.js';
export type { CheckResult, ContractCheck, GateFinding, Verdict } from './result.js';
