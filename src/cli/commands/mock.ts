import type { Command } from '../command.js';

export const mockCommands: Command[] = [];
