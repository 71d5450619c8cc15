import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/**
 * A path as a person wrote it. Scripts written on Windows also run elsewhere, so a backslash separates folders on every
 * system, unless a file has that very name.
 */
export function typedPath(path: string, cwd = '.'): string {
  if (process.platform === 'win32' || !path.includes('\\') || existsSync(resolve(cwd, path))) return path;
  return path.replaceAll('\\', '/');
}
