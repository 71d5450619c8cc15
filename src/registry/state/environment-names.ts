// An environment exists from the first entry that names it, so a second spelling splits it in two.
import { didYouMean } from '../../support/text.js';
import type { Contract } from './contract.js';
import { environmentsOf } from './timeline.js';

/** Those with a deploy, and those that only a registration names. */
export function environmentsNamedIn(contract: Contract): string[] {
  const registered = contract.consumers.flatMap(({ environment }) => environment ?? []);
  return [...new Set([...environmentsOf(contract), ...registered])];
}

/** As "prod" and "prd" are for "production", and "stage" for "staging". "preprod" and "prod2" are other places. */
function isShortFor(short: string, long: string): boolean {
  if (short.length < 2 || long.endsWith(short) || short.replace(/\D/g, '') !== long.replace(/\D/g, '')) return false;
  if (short.startsWith('pre') !== long.startsWith('pre')) return false;
  return new RegExp(`^${[...short.replace(/(?<=..)e$/, '')].join('.*')}`).test(long);
}

function meanTheSame(left: string, right: string): boolean {
  const [ours = [], theirs = []] = [left, right].map((name) => name.split(/[._-]/));
  const isAlike = (word: string, other = '') => word === other || isShortFor(word, other) || isShortFor(other, word);
  return ours.length === theirs.length && ours.every((word, index) => isAlike(word, theirs[index]));
}

/** 'Did you mean "production"? ' for a name that abbreviates, spells out or mistypes a known one. Otherwise ''. */
export function similarEnvironmentHint(name: string, known: string[]): string {
  const twin = known.find((each) => meanTheSame(name, each));
  return twin === undefined ? didYouMean(name, known) : `Did you mean "${twin}"? `;
}
