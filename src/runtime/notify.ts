/** Tells a listener that only observes. */
export function notify<Event>(listener: ((event: Event) => void) | undefined, event: Event): void {
  try {
    // An asynchronous listener fails by rejecting.
    Promise.resolve(listener?.(event)).catch(() => {});
  } catch {
    // A fault in logging must not fail a request that the server has acted on.
  }
}
