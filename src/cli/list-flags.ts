/** For a flag that takes a list, given with commas or by repeating it. */
export function listFlag(describe: string): {
  type: 'string';
  array: true;
  requiresArg: true;
  describe: string;
  coerce(values: string[]): string[];
} {
  const coerce = (values: string[]): string[] =>
    values.flatMap((value) => value.split(',').map((item) => item.trim())).filter(Boolean);
  return { type: 'string', array: true, requiresArg: true, describe, coerce };
}
