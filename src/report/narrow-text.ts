import { namesOfSlice } from '../consumer/config.js';
import type { Narrowing } from '../gate/narrow/narrow.js';
import type { Sends } from '../openapi/slices/slice.js';
import { placeText } from './check-text.js';
import { lines, table } from './table.js';

const HOLDERS = ['query', 'header', 'cookie', 'body'];

function sendsText(sends: Sends): string {
  const parts = Object.entries(sends).map(([part, values]) => {
    if (values !== true) return values.length > 0 ? `${part} = ${values.map(String).join(' | ')}` : `no ${part}`;
    return HOLDERS.includes(part) ? `any ${part}` : part;
  });
  return `sends ${parts.join(', ') || 'nothing optional'}`;
}

function narrowingText({ contract, slice, previous, changed, refined, whole }: Narrowing, isWritten: boolean): string {
  const [names, before] = [namesOfSlice(slice), namesOfSlice(previous)];
  const [fields, errorFields] = [
    new Map(Object.entries(slice.fields ?? {})),
    new Map(Object.entries(slice.errorFields ?? {})),
  ];
  const sends = new Map(Object.entries(slice.sends ?? {}));
  const rows = names.flatMap((name) => {
    const { file, line } = whole.find(({ operation }) => operation === name) ?? {};
    const all = file === undefined ? 'all of it' : `all of it, because of ${placeText({ file, line })}`;
    const used = fields.has(name) ? fields.get(name)?.join(', ') || 'no field' : all;
    const [sent, ofErrors] = [sends.get(name), errorFields.get(name)];
    const details = [sent && sendsText(sent), ofErrors && `of errors: ${ofErrors.join(', ') || 'no field'}`];
    return [
      [before.length > 0 && !before.includes(name) ? '+' : ' ', name, used],
      ...details.flatMap((detail) => (detail ? [[' ', '', detail]] : [])),
    ];
  });
  const dropped = before.filter((name) => !names.includes(name)).map((name) => ['-', name, 'not used']);
  const planned = changed ? 'would become' : 'fits your code, and would become more exact';
  const state = changed || refined ? (isWritten ? 'is now' : planned) : 'stays';
  return [lines(`The slice of ${contract} ${state}:`), table([...rows, ...dropped]) || '   the whole contract'].join(
    '\n',
  );
}

export function narrowText(narrowings: Narrowing[], isWritten: boolean): string {
  return narrowings.map((each) => narrowingText(each, isWritten)).join('\n\n');
}
