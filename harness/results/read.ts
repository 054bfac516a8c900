import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { z } from 'zod';
import { UsageError } from '../support/errors.js';
import { readText } from '../support/files.js';
import { REPORT_VERSION } from './model.js';

const MAX_REPORT_BYTES = 400 * 2 ** 20;

/** `path` is a report.json, or the folder that holds one. */
export function readReport<T>(path: string, schema: z.ZodType<T>): T {
  const file = statSync(path, { throwIfNoEntry: false })?.isDirectory() ? join(path, 'report.json') : path;
  const text = readText(file, MAX_REPORT_BYTES);
  const refuse = (problem: string): never => {
    throw new UsageError(`${file} is not a report: ${problem}. Give the report.json of a run.`);
  };
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    refuse('it is not JSON');
  }
  const { data, error } = schema.safeParse(json);
  return error
    ? refuse(`${error.issues[0]?.path.join('.') || 'its content'} is missing or not as in format ${REPORT_VERSION}`)
    : data;
}
