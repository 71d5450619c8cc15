// The signs by which a receiver knows which webhook a delivery is.

/** A header, or a top-level member of the payload, that can have only these values. */
export interface WebhookTag {
  in: 'body' | 'header';
  name: string;
  values: unknown[];
}

export interface EventHeader {
  name: string;
  /** What it may call this webhook. */
  values: string[];
  /** What it may call webhooks that the slice leaves out. Absent when any other value is another event. */
  others?: string[];
  /** It may call a webhook that the slice leaves out by the same name, and no tag tells the two apart. */
  ambiguous?: boolean;
}

export interface WebhookRival {
  /** A delivery that carries this is the rival's. */
  tag: WebhookTag;
  /** The rival's other tags, which the delivery must not contradict. */
  also?: WebhookTag[];
  /** A constant of our own that the rival lacks. A delivery that carries both could be either. */
  unless?: WebhookTag;
  /** The event header calls the two by different names, so this counts only without that header. */
  isNamedApart?: boolean;
}

/** One spelling for `load.booked`, `load_booked` and `loadBooked`. */
export function plainName(name: string): string {
  return name.toLowerCase().replace(/[\s_./:-]/g, '');
}
