import type { Command } from '../command.js';

export const sourcesCommands: Command[] = [];
