/** The folder in which this user's programs keep their caches. The launcher calls it, so it imports nothing. */
export function cacheHome(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual = process.platform === 'darwin' ? 'Library/Caches' : '.cache';
  return XDG_CACHE_HOME || LOCALAPPDATA || `${process.getBuiltinModule('node:os').homedir()}/${usual}`;
}
