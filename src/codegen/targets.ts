/** What can be generated beside the TypeScript client, on request. */
export const TARGETS = ['server', 'zod', 'json-schema', 'tanstack-query', 'python', 'go', 'java', 'php'] as const;

export type Target = (typeof TARGETS)[number];
