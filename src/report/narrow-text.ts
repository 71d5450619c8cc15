import { namesOfSlice } from '../consumer/config.js';
import type { Narrowing } from '../gate/narrow/narrow.js';
import { placeText } from './check-text.js';
import { lines, table } from './table.js';

function narrowingText({ contract, slice, previous, changed, whole }: Narrowing, isWritten: boolean): string {
  const [names, before] = [namesOfSlice(slice), namesOfSlice(previous)];
  const fields = new Map(Object.entries(slice.fields ?? {}));
  const rows = names.map((name) => {
    const { file, line } = whole.find(({ operation }) => operation === name) ?? {};
    const all = file === undefined ? 'all of it' : `all of it, because of ${placeText({ file, line })}`;
    const used = fields.has(name) ? fields.get(name)?.join(', ') || 'no field' : all;
    return [before.length > 0 && !before.includes(name) ? '+' : ' ', name, used];
  });
  const dropped = before.filter((name) => !names.includes(name)).map((name) => ['-', name, 'not used']);
  const state = changed ? (isWritten ? 'is now' : 'would become') : 'stays';
  return [lines(`The slice of ${contract} ${state}:`), table([...rows, ...dropped]) || '   the whole contract'].join(
    '\n',
  );
}

export function narrowText(narrowings: Narrowing[], isWritten: boolean): string {
  return narrowings.map((each) => narrowingText(each, isWritten)).join('\n\n');
}
