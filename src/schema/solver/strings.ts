import { characters } from '../../runtime/validation/keywords.js';
import { hasFormat } from '../formats.js';
import { regExpOf } from '../normal-form.js';
import { type Answer, type Constraints, factsOf, found, NONE, sizeRange, unknown } from './answer.js';
import { formatFacts } from './format-facts.js';
import { type Automaton, automatonOf, automatonOfTexts } from './patterns.js';
import { findText, runs } from './text-search.js';

const MAX_LENGTH = 1_100_000;
/** Up to this length, even a pattern that backtracks badly ends soon. */
const SAFE_LENGTH = 20;
const PLAIN_TEXTS = ['text', 'TEXT', '1', '', 'two words', '!', 'aa', 'abab'];

/** A pattern that is not ECMAScript matches everything, as it does for the validator. */
export function matches(pattern: string, text: string): boolean {
  const expression = regExpOf(pattern);
  if (!expression) return true;
  const mayBacktrack = text.length > SAFE_LENGTH && /(?<!\\)\)[*+{]/.test(pattern);
  const automaton = mayBacktrack ? automatonOf(pattern) : undefined;
  return (automaton && runs(automaton, text)) ?? expression.test(text);
}

interface Tests {
  patterns: string[];
  formats: string[];
}

/** A format takes part through a pattern for some of its strings, or through one for all of them. */
function automataOf({ patterns, formats }: Tests, share: 'some' | 'all'): Automaton[] {
  const sources = [...patterns, ...formats.flatMap((format) => formatFacts(format)?.[share] ?? [])];
  return sources.flatMap((source) => automatonOf(source) ?? []);
}

export function findString(constraints: Constraints): Answer {
  const [least, greatest] = sizeRange(constraints, 'Length');
  const all = constraints.atoms.map(({ keywords }) => keywords);
  const patterns = all.flatMap(({ pattern }) => pattern ?? []);
  const unwanted = factsOf(constraints, 'not-pattern').map(({ pattern }) => pattern);
  if (least > greatest || unwanted.some((pattern) => patterns.includes(pattern))) return NONE;
  const yes: Tests = {
    patterns: patterns.filter(regExpOf),
    formats: all.flatMap(({ format }) => (format !== undefined && formatFacts(format) ? format : [])),
  };
  const no: Tests = {
    patterns: unwanted.filter(regExpOf),
    formats: factsOf(constraints, 'not-format').flatMap(({ format }) => (formatFacts(format) ? format : [])),
  };
  const listed = factsOf(constraints, 'not-in').flatMap(({ values }) => values);
  const excluded = new Set(listed.filter((value) => typeof value === 'string'));
  const fits = (text: string) =>
    !excluded.has(text) &&
    characters(text) >= least &&
    characters(text) <= greatest &&
    yes.formats.every((format) => hasFormat(text, format)) &&
    !no.formats.some((format) => hasFormat(text, format)) &&
    yes.patterns.every((pattern) => matches(pattern, text)) &&
    !no.patterns.some((pattern) => matches(pattern, text));

  const search = (): Answer => {
    const isPlain = yes.patterns.length + yes.formats.length === 0;
    if (least > MAX_LENGTH && isPlain) return unknown(`only a string of ${least} characters or more would show it`);
    const examples = yes.formats.flatMap((format) => formatFacts(format)?.examples ?? []);
    const plain = least > MAX_LENGTH ? [] : [...PLAIN_TEXTS, `text${excluded.size}`];
    const guess = [...examples, ...plain.map((text) => text.slice(0, greatest).padEnd(least, 'x'))].find(fits);
    if (guess !== undefined) return found(guess);

    const others = [automatonOfTexts([...excluded])];
    const wide = findText(automataOf(yes, 'all'), [...automataOf(no, 'some'), ...others], least, greatest);
    if (wide.is === 'none' || (wide.is === 'found' && fits(wide.value))) return wide;
    if (yes.formats.length + no.formats.length > 0) {
      const narrow = findText(automataOf(yes, 'some'), [...automataOf(no, 'all'), ...others], least, greatest);
      if (narrow.is === 'found' && fits(narrow.value)) return narrow;
    }
    const irregular = [...yes.patterns, ...no.patterns].find((pattern) => !automatonOf(pattern));
    if (irregular !== undefined) return unknown(`the pattern ${irregular} is too large or not a regular language`);
    if (wide.is === 'unknown') return wide;
    return unknown(`the format ${[...yes.formats, ...no.formats][0]} cannot be compared with the other constraints`);
  };

  const answer = search();
  const foreign = unwanted.find((pattern) => !regExpOf(pattern));
  if (foreign === undefined || answer.is === 'none') return answer;
  return unknown(`the pattern ${foreign} is not an ECMAScript regular expression`);
}
