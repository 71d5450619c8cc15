import type { UpgradeNotice } from '../registry/entries/additions.js';

/** A line for the command that wrote, or proposed, an entry. `log` is usually a contract's name. False when readers need nothing new. */
export function upgradeText(log: string, { readersMustKnow }: UpgradeNotice): string | false {
  return (
    readersMustKnow !== undefined &&
    `Older readers must upgrade: with this, whoever reads ${log} needs a Waybill that knows ${readersMustKnow.join(', and ')}.`
  );
}
