// Where a program may be looked for: in the folders of PATH that do not depend on the working folder.
import { posix, win32 } from 'node:path';

export type Environment = Record<string, string | undefined>;

/** What the system searches when there is no PATH. */
const POSIX_DEFAULT = '/usr/bin:/bin';
/** A drive's root or a network share. "\tools" and "C:tools" depend on the working folder. */
const WINDOWS_ABSOLUTE = /^([a-z]:[\\/]|[\\/]{2}[^\\/])/i;
/** The other kinds in PATHEXT are scripts, which only a shell can start. */
const WINDOWS_PROGRAMS = ['.com', '.exe'];

function windowsVariable(env: Environment, name: string): string {
  return Object.entries(env).find(([key]) => key.toUpperCase() === name)?.[1] ?? '';
}

function searchFolders(env: Environment, platform: NodeJS.Platform): string[] {
  if (platform !== 'win32') return (env.PATH ?? POSIX_DEFAULT).split(':').filter(posix.isAbsolute);
  // Between quotes, a semicolon is part of the folder's name.
  const entries = windowsVariable(env, 'PATH').match(/("[^"]*"?|[^;"])+/g) ?? [];
  return entries.map((entry) => entry.replaceAll('"', '')).filter((folder) => WINDOWS_ABSOLUTE.test(folder));
}

/** The files that the program's name may stand for, in the order in which to try them. */
export function programCandidates(name: string, env: Environment, platform: NodeJS.Platform): string[] {
  const folders = searchFolders(env, platform);
  if (platform !== 'win32') return folders.map((folder) => `${folder.replace(/\/$/, '')}/${name}`);
  const listed = windowsVariable(env, 'PATHEXT').toLowerCase().split(';');
  const usable = listed.filter((extension) => WINDOWS_PROGRAMS.includes(extension));
  const extensions = usable.length > 0 ? usable : WINDOWS_PROGRAMS;
  return folders.flatMap((folder) => extensions.map((extension) => win32.join(folder, name + extension)));
}

/** The environment for a child, in which the programs that it starts are not looked for in the working folder. */
export function withSafeSearchPath(env: Environment, platform: NodeJS.Platform): Environment {
  const folders = searchFolders(env, platform);
  // An empty PATH would mean the working folder.
  if (platform !== 'win32') return { ...env, PATH: folders.join(':') || '/dev/null' };
  return {
    ...Object.fromEntries(Object.entries(env).filter(([key]) => key.toUpperCase() !== 'PATH')),
    PATH: folders.map((folder) => (folder.includes(';') ? `"${folder}"` : folder)).join(';'),
    NoDefaultCurrentDirectoryInExePath: '1',
  };
}

/** For a program that owns its process. It covers what dependencies start, such as AWS's `credential_process`. */
export function useSafeSearchPath(): void {
  Object.assign(process.env, withSafeSearchPath(process.env, process.platform));
}
