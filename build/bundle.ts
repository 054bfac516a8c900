import { existsSync, readdirSync, rmSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { build, type BuildOptions } from 'esbuild';
import { writeAtomically } from '../harness/support/files.js';
import { cacheOf, exportsOf, scriptOf } from './load.js';

export const FOR_NODE = { platform: 'node', target: 'node20.19', logLevel: 'warning' } satisfies BuildOptions;

/** These read files of their own, have native parts, or are seldom loaded. Every other library is bundled. */
const LEFT_OUT = [
  '@grpc/reflection',
  '@grpc/proto-loader',
  'cpu-features',
  '*.node',
  'fast-check',
  'jiti',
  'testcontainers',
];

/**
 * Makes dist/NAME.cjs, with its compiled code beside it. For each part it exports a function that runs that module, and
 * only what that imports. The part `start` is what starts a run. Resolves to the files that went in.
 */
export async function bundle(name: string, parts: Record<string, string>): Promise<string[]> {
  const outfile = resolve('dist', `${name}.cjs`);
  const members = Object.entries(parts).map(([part, path]) => `${part}: () => require('./${path}')`);
  const { metafile, outputFiles } = await build({
    ...FOR_NODE,
    stdin: { contents: `module.exports = { ${members.join()} };`, resolveDir: '.' },
    outfile,
    bundle: true,
    format: 'cjs',
    external: LEFT_OUT,
    mainFields: ['module', 'main'],
    // Compiled code that comes from a cache cannot import.
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'bundleUrl' },
    // As the modules were.
    banner: { js: "'use strict';" },
    minifyWhitespace: true,
    minifySyntax: true,
    // They are in LICENSES.txt.
    legalComments: 'none',
    metafile: true,
    write: false,
  });
  // V8 would take stale code for a bundle of the same length.
  for (const file of existsSync('dist') ? readdirSync('dist') : [])
    if (file.startsWith(`${name}.cjs.`)) rmSync(resolve('dist', file));
  // esbuild leaves such characters in regular expressions, and the bundle is read as Latin-1, which is quicker.
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeAtomically(outfile, outputFiles.map(({ text }) => text.replace(/[\u0080-\uffff]/g, escaped)).join(''));
  keepWhole(outfile);
  if ('start' in parts) keepStart(outfile);
  return Object.keys(metafile.inputs);
}

function keepWhole(path: string): void {
  // V8 would compile each function only at its first call.
  setFlagsFromString('--no-lazy');
  // By another spelling of the path, or V8 would hand this script to `keepStart` too.
  const script = scriptOf(relative('.', path));
  setFlagsFromString('--lazy');
  writeAtomically(cacheOf(path, 'whole'), script.createCachedData());
}

function keepStart(path: string): void {
  const script = scriptOf(path);
  (exportsOf(script, path) as { start(): unknown }).start();
  writeAtomically(cacheOf(path, 'start'), script.createCachedData());
}
