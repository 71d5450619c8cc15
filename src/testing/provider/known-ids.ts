// Ids seen in answers. A made-up id only ever shows the 404, so later requests use these.
import { isObject, type Json, membersOf } from '../../json/value.js';
import { SAFE_METHODS } from './send.js';

interface SeenId {
  /** The member's name, in lower case and without separators. */
  name: string;
  value: string | number;
  /** The path template of the operation that answered with it. */
  from: string;
  /** Whether it came with something that the test itself made. */
  isOwn: boolean;
}

const MAX_PER_NAME = 3;
const MAX_DEPTH = 3;

function plain(name: string): string {
  return name.toLowerCase().replace(/[^a-z\d]/g, '');
}

export class KnownIds {
  private readonly sightings = new Map<string, SeenId[]>();

  learn(body: Json | undefined, from: string, isOwn: boolean, depth = 0): void {
    if (depth > MAX_DEPTH) return;
    for (const item of Array.isArray(body) ? body.slice(0, MAX_PER_NAME) : []) this.learn(item, from, isOwn, depth + 1);
    for (const [key, value] of membersOf(body)) {
      if (isObject(value) || Array.isArray(value)) this.learn(value, from, false, depth + 1);
      if (typeof value !== 'string' && typeof value !== 'number') continue;
      const name = plain(key);
      const place = JSON.stringify([name, from, isOwn]);
      const seen = this.sightings.get(place) ?? [];
      this.sightings.set(place, seen);
      if (seen.length < MAX_PER_NAME && !seen.some((each) => each.value === value))
        seen.push({ name, value, from, isOwn });
    }
  }

  /** Likely values for a path parameter, the likeliest first. A write gets only what the test itself made. */
  candidates({ method, path: template }: { method: string; path: string }, parameter: string): (string | number)[] {
    const collection = template.slice(0, template.indexOf(`/{${parameter}}`));
    const wanted = plain(parameter);
    const isOfCollection = ({ name, from }: SeenId) => from === collection && (name === 'id' || wanted.endsWith(name));
    const all = [...this.sightings.values()].flat().filter(({ isOwn }) => isOwn || SAFE_METHODS.includes(method));
    // A created resource may include its owner's id, and the test must not write to the owner.
    const named = SAFE_METHODS.includes(method) ? all.filter(({ name }) => name === wanted && name !== 'id') : [];
    const likely = [...all.filter(isOfCollection), ...named];
    return [...new Set(likely.map(({ value }) => value))];
  }
}
