export type * from './types.js';
export const contract = {"name":"freight","version":"2.0.0","digest":"sha256:12d02d9ecf83cfccc9eddd8ddca8d0011724d4711971197bacee93931889726b"} as const;
