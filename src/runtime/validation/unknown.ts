// The types that a tolerant client gives to what its version of the contract does not list. None exists at run time.
// They are enums because an enum is a string or a number that equals no literal. So a test for a known value rules
// them out, a test for a misspelt one does not compile, and a `switch` over the known values is not exhaustive.

/** A string that this version of the contract does not list. Use it as any string. */
export declare enum UnknownString {
  unknown = '(unknown)',
}

/** A number that this version of the contract does not list. Use it as any number. */
export declare enum UnknownNumber {
  unknown = -1.5e308,
}

declare const unknownObject: unique symbol;

/** An object or a list that this version of the contract does not describe. `membersOf` reads it. */
export interface UnknownObject {
  readonly [unknownObject]: true;
}

/** `Value` without its unknown values and alternatives, at the top level. */
export type Known<Value> = Exclude<Value, UnknownString | UnknownNumber | UnknownObject>;

/** The same object, with a type that lets you read any member. */
export function membersOf(value: UnknownObject): Record<string, unknown> {
  return value as object as Record<string, unknown>;
}
