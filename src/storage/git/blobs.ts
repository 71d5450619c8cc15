import { localGit } from './run-git.js';

function lines(names: string[]): string {
  return names.map((name) => `${name.replace(/[\r\n\0]/g, '?')}\n`).join('');
}

/**
 * The content of each object id or `<revision>:<path>`, through one git process. Undefined for a folder, a missing
 * file or a link that leads out. `repository` holds the arguments that point git at it.
 */
export async function readBlobs(repository: string[], names: string[]): Promise<(Uint8Array | undefined)[]> {
  const output = await localGit([...repository, 'cat-file', '--batch', '--follow-symlinks'], lines(names));
  let position = 0;
  return names.map(() => {
    const start = output.indexOf('\n', position) + 1;
    const [, type, size] = /^(?:[0-9a-f]+ )?(\w+) (\d+)\n$/.exec(output.toString('latin1', position, start)) ?? [];
    position = size === undefined ? start : start + Number(size) + 1;
    return type === 'blob' ? output.subarray(start, position - 1) : undefined;
  });
}

/** How many bytes `readBlobs` would hold in memory. */
export async function sizeOfBlobs(repository: string[], names: string[]): Promise<number> {
  const args = [...repository, 'cat-file', '--batch-check=size %(objectsize)', '--follow-symlinks'];
  const sizes = (await localGit(args, lines(names))).toString().matchAll(/^size (\d+)$/gm);
  return [...sizes].reduce((sum, [, size]) => sum + Number(size), 0);
}
