/** What can be generated beside the TypeScript client, on request. */
export const TARGETS = ['server', 'zod', 'json-schema', 'tanstack-query', 'python', 'go', 'java', 'php'] as const;

export type Target = (typeof TARGETS)[number];

/** `js` suits tsc and most bundlers, `ts` suits Node's type stripping and Deno, and `none` suits Next.js. */
export const IMPORT_EXTENSIONS = ['js', 'ts', 'none'] as const;

export type ImportExtension = (typeof IMPORT_EXTENSIONS)[number];
