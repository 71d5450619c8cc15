import type { Command } from '../command.js';

export const sharingCommands: Command[] = [];
