import type { Command } from '../command.js';

export const siteCommands: Command[] = [];
