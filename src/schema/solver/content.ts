// Finds a string that has to meet, or to fail, a `contentSchema`: it finds the content, and writes that as JSON.

import { stringifyJson } from '../../json/text.js';
import { holdsContent } from '../embedded-json.js';
import { type Keywords, Schema } from '../normal-form.js';
import { accepts } from '../validation/accepts.js';
import { type Answer, type Constraints, factsOf, found, type Oracle, unknown } from './answer.js';

const contentsOf = (holders: Keywords[]) => holders.flatMap(({ contentSchema }) => contentSchema ?? []);

/** The string keywords of the constraints, other than those about content. */
function fitsAsText({ atoms, facts }: Constraints, text: string): boolean {
  const has = (keywords: Keywords) => accepts(new Schema(keywords), text);
  return (
    atoms.every(({ keywords: { minLength, maxLength, pattern, format } }) =>
      has({ minLength, maxLength, pattern, format }),
    ) &&
    facts.every((fact) => {
      if (fact.is === 'not-in') return !fact.values.includes(text);
      if (fact.is === 'not-pattern') return !has({ pattern: fact.pattern });
      return fact.is !== 'not-format' || !has({ format: fact.format });
    })
  );
}

/** `plain` is the answer to the same constraints when content is left aside. */
export function withContent(oracle: Oracle, constraints: Constraints, plain: Answer): Answer {
  const wanted = constraints.atoms.flatMap(({ keywords }) => (keywords.contentSchema ? [keywords] : []));
  const unwanted = factsOf(constraints, 'not-content').map(({ holder }) => holder.keywords);
  if (plain.is === 'none' || wanted.length + unwanted.length === 0) return plain;
  const [syntax, ...others] = new Set([...wanted, ...unwanted].map(({ contentSyntax }) => contentSyntax));
  const isJson = syntax === undefined && others.length === 0;
  if (!isJson && unwanted.length === 0) return plain;
  if (others.length > 0) return unknown('the content of a string is written in another syntax');

  const content = oracle.solve({ yes: contentsOf(wanted), no: contentsOf(unwanted) });
  if (content.is !== 'found') return content;
  if (!isJson) return unknown(`Waybill cannot write the content of a string as ${syntax}`);
  const text = stringifyJson(content.value);
  if (plain.is !== 'found') return plain;
  if (fitsAsText(constraints, text)) return found(text);
  const holds = (keywords: Keywords) => holdsContent(keywords, String(plain.value), accepts);
  if (wanted.every(holds) && !unwanted.some(holds)) return plain;
  return unknown('no JSON text was found that fits both the contentSchema and the limits of its string');
}
