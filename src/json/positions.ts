import { pointerKeys } from './pointer.js';
import { stringAt, walkJson } from './walk.js';

/** Where a member starts (at its key, in an object), and where its value does. */
interface Position {
  start: number;
  value: number;
}

function membersAt(text: string, container: number, ends: Map<number, number>): Map<string, Position> {
  const members = new Map<string, Position>();
  let depth = 0;
  let keyStart: number | undefined;
  const note = (value: number): void => {
    if (depth !== 1) return;
    const name = keyStart === undefined ? String(members.size) : stringAt(text, keyStart);
    members.set(name, { start: keyStart ?? value, value });
  };
  const visitor = {
    key(start: number): void {
      if (depth === 1) keyStart = start;
    },
    scalar: note,
    open(start: number): number | undefined {
      note(start);
      return depth++ > 0 ? ends.get(start) : undefined;
    },
    close: () => void depth--,
  };
  walkJson(text, visitor, container);
  return members;
}

/**
 * Finds a pointer, or its nearest ancestor, in valid JSON text. It indexes only the containers on the way, and steps
 * over those whose `ends` the scan noted.
 */
export function positionFinder(text: string, ends: Map<number, number>): (pointer: string) => Position {
  const indexes = new Map<number, Map<string, Position>>();
  return (pointer) => {
    const start = text.search(/\S/);
    let position: Position = { start, value: start };
    for (const key of pointerKeys(pointer)) {
      const members = indexes.get(position.value) ?? membersAt(text, position.value, ends);
      indexes.set(position.value, members);
      const child = members.get(key);
      if (!child) break;
      position = child;
    }
    return position;
  };
}
