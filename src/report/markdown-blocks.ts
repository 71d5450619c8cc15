import { counted } from '../support/text.js';

/** Room for the note that says what was left out. */
const RESERVE = 300;

/**
 * Joins headings, paragraphs and list items. Past `maxBytes` it leaves out whole blocks and says so:
 * a cut inside one could leave code open, and turn the text in it into Markdown.
 */
export function joinBlocks(blocks: string[], maxBytes = Infinity, whereElse = ''): string {
  let text = '';
  let size = 0;
  let previous = '';
  let leftOut = 0;
  for (const block of blocks) {
    const bytes = Buffer.byteLength(block) + 2;
    if (size + bytes > maxBytes - RESERVE) {
      leftOut++;
      // Once it is half full, stop: a small block from further on would stand under the wrong heading.
      if (size > maxBytes / 2) size = maxBytes;
      continue;
    }
    text += text && (previous.startsWith('- ') && block.startsWith('- ') ? '\n' : '\n\n');
    text += block;
    size += bytes;
    previous = block;
  }
  return leftOut > 0 ? `${text}\n\n**${counted(leftOut, 'more item')} did not fit here.** ${whereElse}` : text;
}
