import type { Command } from '../command.js';

export const diffCommands: Command[] = [];
