import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CODE_EXTENSION, CODE_ROOT } from '../support/package.js';

/** The lines of the default export of each tests/<area>/<name>.ts. */
export async function areaTables<Line>(name: string): Promise<Line[]> {
  const root = join(CODE_ROOT, 'tests');
  const tables = readdirSync(root)
    .map((area) => join(root, area, name + CODE_EXTENSION))
    .filter((path) => existsSync(path))
    .map(async (path) => ((await import(pathToFileURL(path).href)) as { default: Line[] }).default);
  return (await Promise.all(tables)).flat();
}
