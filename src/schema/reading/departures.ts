/** One way in which a schema is read against its letter. */
export interface Departure {
  kind:
    | 'mistyped'
    | 'implied-type'
    | 'contradicted-type'
    | 'listed-items'
    | 'bare-null'
    | 'ignored-nullable'
    | 'closed-object'
    | 'catch-all'
    | 'inheritance';
  /** The keyword, type or property that it is about. */
  detail?: string;
}

export type DepartureListener = (pointer: string, departure: Departure) => void;
