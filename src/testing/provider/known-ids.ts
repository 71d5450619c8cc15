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

/** The nouns that an English word may be the plural of, and the word itself. */
function singularsOf(word: string): string[] {
  return [word, word.replace(/s$/, ''), word.replace(/es$/, ''), word.replace(/ies$/, 'y')];
}

function isSameNoun(left: string, right: string): boolean {
  return left !== '' && singularsOf(plain(left)).some((noun) => singularsOf(plain(right)).includes(noun));
}

/** Whether two paths differ at most in the number of their nouns, as `/holds` and `/hold` do. */
function isSameCollection(left: string, right: string): boolean {
  const [ours, theirs] = [left, right].map((path) => path.split('/').filter(Boolean)) as [string[], string[]];
  const isSame = (step: string, other = '') => (step[0] === '{' ? other[0] === '{' : isSameNoun(step, other));
  return ours.length === theirs.length && ours.every((step, index) => isSame(step, theirs[index]));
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
    const isSafe = SAFE_METHODS.includes(method);
    const all = [...this.sightings.values()].flat().filter(({ isOwn }) => isOwn || isSafe);
    const ids = all.filter(({ name }) => name === 'id' || wanted.endsWith(name));
    const ofCollection = [
      ...ids.filter(({ from }) => from === collection),
      ...ids.filter(({ from }) => isSameCollection(from, collection)),
    ];
    // A created resource may include its owner's id, and the test must not write to the owner.
    const named = isSafe ? all.filter(({ name }) => name === wanted && name !== 'id') : [];
    // Such as `/depots/{id}/holds` or `/holds/search`, for `/hold/{id}` or `/release/{holdId}`.
    const nouns = [collection.split('/').pop() ?? '', wanted.replace(/id$/, '')];
    const isRelated = ({ from }: SeenId) =>
      from.split('/').some((step) => nouns.some((noun) => isSameNoun(noun, step)));
    const likely = [...ofCollection, ...named, ...(isSafe ? ids.filter(isRelated) : [])];
    return [...new Set(likely.map(({ value }) => value))];
  }
}
