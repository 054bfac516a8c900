import type { z } from 'zod';
import { withEnvironment } from './environment.js';
import type { KeyPath, YamlSource } from './source.js';

/** The file's content, with the environment filled in. Throws a UsageError unless it fits the schema. */
export function validContent<T>(source: YamlSource, schema: z.ZodType<T>): T {
  const content = withEnvironment(source.content(), source);
  source.throwComplaints();
  return fitted(content, schema, source);
}

/** Throws a UsageError, with the lines of `source`, unless its content fits the schema. */
export function fitted<T>(content: unknown, schema: z.ZodType<T>, source: YamlSource): T {
  const parsed = schema.safeParse(content, { reportInput: true });
  for (const issue of parsed.error?.issues ?? []) complainOf(issue, source, []);
  source.throwComplaints();
  return parsed.data as T;
}

function complainOf(issue: z.core.$ZodIssue, source: YamlSource, parent: KeyPath): void {
  const at = [...parent, ...issue.path];
  if (issue.code === 'unrecognized_keys') {
    const messages = issue.message.split('\n');
    issue.keys.forEach((key, index) => source.complain([...at, key], messages[index] ?? ''));
  } else if (issue.code === 'invalid_union' && issue.errors.length > 0) {
    // The first alternative is always the usual form, so its complaints are the ones to show.
    for (const inner of issue.errors[0] ?? []) complainOf(inner, source, at);
  } else if (issue.input === undefined && at.length > 0) {
    source.complain(at, at[0] === 'version' ? 'is missing. Start the file with "version: 1".' : 'is missing. Add it.');
  } else {
    source.complain(at, issue.message);
  }
}
