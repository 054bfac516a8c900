export const EXIT = { conforms: 0, failed: 1, usage: 2, notJudged: 3, interrupted: 130 } as const;
