/** `npm run test:harm` tries many more cases than CI has time for. */
export const IS_LONG_FORM = process.env.npm_lifecycle_event === 'test:harm';
