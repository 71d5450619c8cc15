// An entry's file: its JSON as JSON.stringify(body, null, 2) writes it, a newline, then one or more armoured SSH
// signatures over the JSON and that newline. Nothing else, in UTF-8 with LF line ends.

import { isObject } from '../../json/value.js';
import { utf8 } from '../../support/bytes.js';
import { DataFault } from '../../support/data-checks.js';
import { quietly } from '../../support/errors.js';
import { briefly } from '../../support/text.js';
import { fault } from '../faults.js';
import { formatSignature, parseSignature, SIGNATURE_START, type SshSignature } from '../signatures/ssh-signature.js';
import { type EntryBody, FORMAT } from './entry.js';
import { entryCheck } from './entry-checks.js';

export interface SignedText {
  json: string;
  signatures: SshSignature[];
}

// A byte-order mark must stay in the text, or it would be a byte that can be added unnoticed.
const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

export function bodyText(body: unknown): string {
  return `${JSON.stringify(body, null, 2)}\n`;
}

export function joinEntryFile({ json, signatures }: SignedText): Uint8Array {
  return utf8(json + signatures.map(formatSignature).join(''));
}

/** Splits the JSON from the signatures. Checks neither. */
export function splitEntryFile(path: string, bytes: Uint8Array): SignedText {
  const text = quietly(() => decoder.decode(bytes));
  if (text === undefined) throw fault('malformed-entry', path, 'it is not UTF-8 text');
  // These are git's conflict markers. No line of a real entry starts with one, since JSON escapes line breaks.
  if (/^(<{7}|>{7}|={7}\r?$)/m.test(text)) {
    const remedy =
      'Two branches wrote the same entry, and signed entries cannot be merged. Keep the entries of the branch that ' +
      "readers use, drop the other branch's from this log, and run its commands again.";
    throw fault('merge-conflict', path, 'it holds a merge conflict', remedy);
  }
  if (text.startsWith('{\r\n')) {
    const remedy = 'Put "* -text" in the registry\'s .gitattributes, and check the files out again.';
    throw fault('malformed-entry', path, 'its line ends were changed to CRLF', remedy);
  }
  const [json = '', ...blocks] = text.split(SIGNATURE_START);
  if (blocks.length === 0) throw fault('malformed-entry', path, 'it has no signature');
  const signatures = blocks.map((block) => {
    const signature = parseSignature(SIGNATURE_START + block);
    if (signature) return signature;
    throw fault('bad-signature', path, 'a signature is damaged, or is not Ed25519 in the namespace "waybill"');
  });
  if (new Set(signatures.map(({ publicKey }) => publicKey)).size < signatures.length) {
    throw fault('bad-signature', path, 'one key signed it twice');
  }
  return { json, signatures };
}

/** Reads the JSON of an entry that stands in `log`. */
export function parseBody(path: string, log: string, json: string): EntryBody {
  const tooNew = (problem: string): Error =>
    fault('upgrade-needed', path, problem, 'Upgrade Waybill: a later version may have written this entry.');
  const body: unknown = quietly(() => JSON.parse(json));
  if (body === undefined) throw fault('malformed-entry', path, 'it does not start with JSON');
  if (!isObject(body)) throw fault('malformed-entry', path, 'its JSON is not an object');
  if (body.format !== FORMAT) throw tooNew(`its format is ${briefly(body.format)}, and ${FORMAT} is known`);
  if (body.log !== log) throw fault('misplaced-entry', path, `it belongs to the log ${briefly(body.log)}`);
  const shape = entryCheck(log, body.kind);
  if (!shape) throw tooNew(`its kind ${briefly(body.kind)} is not known`);
  try {
    shape(body);
  } catch (error) {
    if (!(error instanceof DataFault)) throw error;
    throw error.unknownField ? tooNew(error.describe()) : fault('malformed-entry', path, error.describe());
  }
  // Only one layout is allowed, so that no duplicate key or escape reads differently to a reviewer and to Waybill.
  // Writing fails for an `info` that is nested too deeply.
  if (quietly(() => bodyText(body)) !== json)
    throw fault('malformed-entry', path, 'its JSON is not laid out as the format demands');
  return body as unknown as EntryBody;
}
