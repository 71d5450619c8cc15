import { defineGroup } from '../../command.js';
import { replayCommand } from './replay.js';
import { verifyCommand } from './verify.js';

export const auditCommand = defineGroup('audit', 'Verify and replay the validation logs of generated code', [
  verifyCommand,
  replayCommand,
]);
