import { printable } from '../../support/text.js';
import { MASK, type Settings } from './settings.js';
import type { Written } from './wire.js';

/** One word of a POSIX shell. What a terminal would act on is spelled out, in the way of bash and zsh. */
function quoted(text: string): string {
  if (printable(text) === text) return `'${text.replaceAll("'", `'\\''`)}'`;
  const spelled = Array.from(text, (character) =>
    printable(character) === character
      ? character.replace(/['\\]/, '\\$&')
      : Array.from(Buffer.from(character), (byte) => `\\x${byte.toString(16).padStart(2, '0')}`).join(''),
  );
  return `$'${spelled.join('')}'`;
}

export function curlOf(base: string, { method, target, headers, body }: Written, settings: Settings): string {
  const word = (text: string) => quoted(settings.masked(text));
  const words = ['curl', ...(method === 'HEAD' ? ['--head'] : method === 'GET' ? [] : ['-X', quoted(method)])];
  if (/[[\]{}]/.test(base + target)) words.push('--globoff');
  words.push(word(base + target));
  for (const [name, value] of headers) {
    const isSecret = settings.isGivenHeader(name) || name === 'authorization';
    const scheme = name === 'authorization' ? (/^(Basic|Bearer) /i.exec(value)?.[0] ?? '') : '';
    words.push('-H', word(`${name}: ${isSecret ? scheme + MASK : value}`));
  }
  if (body) words.push('--data-raw', word(new TextDecoder().decode(body)));
  return words.join(' ').replace(/^curl -X '([A-Z]+)'/, 'curl -X $1');
}
