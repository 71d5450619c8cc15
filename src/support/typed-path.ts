import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/**
 * A path as a person wrote it. Scripts and files written on Windows also run elsewhere, so there a backslash parts
 * folders too, unless a file has that very name.
 */
export function typedPath(path: string, cwd = '.'): string {
  if (process.platform === 'win32' || !path.includes('\\') || existsSync(resolve(cwd, path))) return path;
  return path.replaceAll('\\', '/');
}
