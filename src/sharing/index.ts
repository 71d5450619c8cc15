export { type BranchVerification, verifyBranch } from './branch.js';
export { type Mirrored, type MirrorOptions, mirror } from './mirror.js';
export { type RunningServer, type ServeOptions, serve } from './serve.js';
