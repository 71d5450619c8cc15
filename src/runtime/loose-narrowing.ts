/**
 * Without `strictNullChecks`, the compiler rules nothing out where `ok` is falsy. There, and only there, a success
 * declares the members of a failure as absent, so that `else` can read them.
 */
export type AbsentWhenLoose<Key extends string> = { [Name in null extends string ? Key : never]?: undefined };
