// `npm run build` makes dist/. Node spends a millisecond on each file that it loads, so the code is joined into two bundles.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, posix, resolve } from 'node:path';
import { build } from 'esbuild';
import type * as Catalog from '../harness/journey/catalog.js';
import { writeAtomically } from '../harness/support/files.js';
import { bundle, FOR_NODE } from './bundle.js';
import { licencesOf } from './licences.js';
import { loadBundle, type Extent } from './load.js';

/** Writes a file that runs one part of a bundle, and exports these names of it. */
function writeEntry(path: string, name: string, part: string, exported: readonly string[] = []): void {
  const up = posix.relative(posix.dirname(path), '.');
  const extent: Extent = part === 'cli' ? 'start' : 'whole';
  const run = `loadBundle(fileURLToPath(new URL('${up}/${name}.cjs', import.meta.url)), '${extent}').${part}();`;
  const lines = [
    '#!/usr/bin/env node',
    "import { fileURLToPath } from 'node:url';",
    `import { loadBundle } from '${up}/load.js';`,
    exported.length > 0 ? `export const { ${exported.join(', ')} } = ${run}` : run,
  ];
  mkdirSync(dirname(`dist/${path}`), { recursive: true });
  writeFileSync(`dist/${path}`, `${lines.join('\n')}\n`, { mode: 0o755 });
}

// dist/ is not emptied, since a run may be using it.
const [suiteFiles, routerFiles] = await Promise.all([
  bundle('suite', {
    cli: 'harness/cli/main.ts',
    start: 'harness/cli/run.ts',
    worker: 'harness/runner/worker.ts',
    api: 'harness/api.ts',
    catalog: 'harness/journey/catalog.ts',
  }),
  bundle('router', { main: 'router/main.ts' }),
  build({ ...FOR_NODE, outdir: 'dist', entryPoints: ['build/load.ts'] }),
  build({ outdir: 'dist', outbase: '.', entryPoints: ['harness/report/browser/behaviour.ts', 'proto/gen/**/*.ts'] }),
  // The project's own tools.
  build({
    ...FOR_NODE,
    outdir: 'dist',
    outbase: '.',
    bundle: true,
    packages: 'external',
    format: 'esm',
    entryPoints: ['bench/main.ts', 'bench/usage.ts', 'mutation/main.ts', 'mutation/mutant-process.ts'],
  }),
]);
writeFileSync('dist/LICENSES.txt', licencesOf([...suiteFiles, ...routerFiles]));

const suite = loadBundle(resolve('dist/suite.cjs')) as { api(): object; catalog(): typeof Catalog };
writeEntry('harness/cli/main.js', 'suite', 'cli');
writeEntry('harness/runner/worker.js', 'suite', 'worker');
writeEntry('harness/api.js', 'suite', 'api', Object.keys(suite.api()));
writeEntry('router/main.js', 'router', 'main');
const { allJourneys, OUTLINES_FILE } = suite.catalog();
// Without it, the catalogue looks for the sources.
rmSync(OUTLINES_FILE, { force: true });
writeAtomically(OUTLINES_FILE, JSON.stringify(await allJourneys()));
