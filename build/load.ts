// Becomes dist/load.js. Node 20 keeps no compiled code of its own, and compiling is most of the time that loading takes.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';

/** The compiled code of a whole bundle, or only of what starts a run, which is quicker to read. */
export type Extent = 'whole' | 'start';

const loaded = new Map<string, unknown>();

/** Compiled code fits only the Node that made it. Any other compiles the bundle as it goes. */
export function cacheOf(path: string, extent: Extent): string {
  return `${path}.${extent}-${process.version}-${process.platform}-${process.arch}`;
}

export function scriptOf(path: string, cachedData?: Buffer): Script {
  const source = `(function (module, require, __dirname, bundleUrl) {${readFileSync(path, 'latin1')}\n})`;
  return new Script(source, { filename: path, cachedData });
}

export function exportsOf(script: Script, path: string): unknown {
  const module = { exports: {} };
  const run = script.runInThisContext() as (...parameters: unknown[]) => void;
  run(module, createRequire(path), dirname(path), pathToFileURL(path).href);
  return module.exports;
}

/** The exports of a CommonJS bundle, which runs once in each thread. */
export function loadBundle(path: string, extent: Extent = 'whole'): unknown {
  if (!loaded.has(path)) {
    const cache = cacheOf(path, extent);
    loaded.set(path, exportsOf(scriptOf(path, existsSync(cache) ? readFileSync(cache) : undefined), path));
  }
  return loaded.get(path);
}
