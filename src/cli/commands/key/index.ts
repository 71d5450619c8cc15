import { defineGroup } from '../../command.js';
import { createCommand } from './create.js';
import { grantCommand } from './grant.js';
import { listCommand } from './list.js';
import { revokeCommand } from './revoke.js';
import { rotateCommand } from './rotate.js';

export const keyCommand = defineGroup('key', 'Make, list, grant, rotate and revoke keys', [
  createCommand,
  listCommand,
  grantCommand,
  rotateCommand,
  revokeCommand,
]);
