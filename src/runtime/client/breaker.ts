export interface BreakerOptions {
  /** Failed tries in a row that open the circuit. Default 5. */
  failures?: number;
  /** How long calls then fail at once, before one is let through as a probe. Default 30,000. */
  coolDownMs?: number;
}

export type CircuitState = 'closed' | 'open' | 'half-open';

export interface Breaker {
  readonly state: CircuitState;
  /** Undefined when the try may not go. Else, what to call with its outcome: nothing if the try showed neither. */
  admit(): ((healthy?: boolean) => void) | undefined;
}

export function createBreaker(options: BreakerOptions, onChange: (state: CircuitState) => void): Breaker {
  const { failures: limit = 5, coolDownMs = 30_000 } = options;
  let state: CircuitState = 'closed';
  let failures = 0;
  let openedAt = 0;
  let changes = 0;

  function become(next: CircuitState): void {
    state = next;
    failures = 0;
    changes++;
    onChange(next);
  }

  return {
    get state() {
      return state;
    },
    admit() {
      if (state === 'open' && Date.now() - openedAt >= coolDownMs) become('half-open');
      else if (state !== 'closed') return undefined;
      const admittedAt = changes;
      return (healthy) => {
        // A slow try that began before the last change says nothing about the server now.
        if (admittedAt !== changes) return;
        const probing = state === 'half-open';
        if (healthy) failures = 0;
        if (healthy === false && (probing || ++failures >= limit)) {
          openedAt = Date.now();
          become('open');
        } else if (probing) become(healthy ? 'closed' : 'open');
      };
    },
  };
}

/** With no breaker, every try may go. */
export function admit(breaker: Breaker | undefined): ReturnType<Breaker['admit']> {
  return breaker ? breaker.admit() : () => {};
}
