import type { Receipt } from '../registry/logs/append.js';
import type { Outcome } from './command.js';

export function noticeOutcome(
  release: { contract: string; version: string },
  state: string,
  receipt: Receipt | undefined,
): Outcome {
  const subject = `${release.contract}@${release.version}`;
  return {
    json: { ...release, unchanged: !receipt, ...receipt },
    text: () =>
      receipt ? `${subject} is ${state}, in ${receipt.entry}.` : `Nothing to do: ${subject} is ${state} already.`,
  };
}
