import { printable } from '../support/text.js';

/** Rows in aligned columns. Cells may hold users' text. */
export function table(rows: string[][]): string {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells)
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  return cells
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

/** Joins the lines that are there. Each may hold users' text. */
export function lines(...candidates: (string | false | undefined)[]): string {
  return candidates.flatMap((line) => (typeof line === 'string' ? [printable(line)] : [])).join('\n');
}
