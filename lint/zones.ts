import { readdirSync } from 'node:fs';
import { posix, sep } from 'node:path';
import type { Layers } from './layers.js';

export interface Zone {
  target: string;
  from: string[];
  message: string;
}

/** For import-x/no-restricted-paths. A folder without a place would escape the rule, so that stops the linter. */
export function upwardZones(root: string, layers: Layers): Zone[] {
  const order = Object.values(layers).flat();
  const unplaced = readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.ts'))
    .map((path) => posix.dirname(path.replaceAll(sep, '/')))
    .find((folder) => !order.includes(folder));
  if (unplaced) throw new Error(`${root}/${unplaced} is in no layer. Give it its place in lint/layers.ts.`);

  const filesOf = (folder: string): string => posix.join(root, folder, '*.ts');
  return order.slice(0, -1).map((folder, index) => ({
    target: filesOf(folder),
    from: order.slice(index + 1).map(filesOf),
    message: `${posix.join(root, folder)} may import only the folders before it in lint/layers.ts.`,
  }));
}
