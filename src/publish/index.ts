export { type Approval, approve } from './approve.js';
export { type Deployment, type DeploymentOptions, deploy, retire } from './deployments.js';
export { type DeprecateOptions, type DeprecatedVersion, deprecate, deprecateRange, yank } from './lifecycle.js';
export { BumpError, type PlanOptions, type ReleasePlan } from './plan.js';
export { type PolicyChange, type PolicyOutcome, setPolicy } from './policy.js';
export type { Proposal, Signing } from './proposal.js';
export { type Publication, type PublishOptions, planRelease, publish } from './publish.js';
