/** The entry of `map` for a pointer or its nearest ancestor, and the rest of the way from there. */
export function nearest<Value>(map: Map<string, Value>, pointer: string, prefix = ''): [Value, string] | undefined {
  for (let end = pointer.length; ; end = pointer.lastIndexOf('/', end - 1)) {
    const found = map.get(prefix + pointer.slice(0, Math.max(end, 0)));
    if (found !== undefined) return [found, pointer.slice(end)];
    if (end <= 0) return undefined;
  }
}
