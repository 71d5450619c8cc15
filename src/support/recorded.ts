// Lets a program that fails after it wrote to a registry say so.

let onRecorded: ((entry: string) => void) | undefined;

export function watchRecorded(listener: (entry: string) => void): void {
  onRecorded = listener;
}

export function announceRecorded(entry: string): void {
  onRecorded?.(entry);
}
