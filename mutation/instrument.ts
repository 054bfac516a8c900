// Builds a second router that holds every mutant, each behind a switch.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Instrumenter } from '@stryker-mutator/instrumenter';
import { build } from 'esbuild';
import { INSTRUMENTED_ROUTER, SOURCE_ROOT, sourceOf, type Mutant } from './mutant.js';
import { SCOPES, type Scope } from './scope.js';

interface SyntaxPath {
  node: { type: string; callee?: { name?: string } };
  listKey?: string | null;
  key?: string | number | null;
  parentPath?: SyntaxPath | null;
}

/** For each way to make an error, which argument is its text. */
const MESSAGE_ARGUMENT: Record<string, number | undefined> = { invalid: 0, Error: 0, StatusError: 1 };

/** No requirement is about the words of an error. */
function isErrorText({ listKey, key, parentPath }: SyntaxPath): boolean {
  return listKey === 'arguments' && MESSAGE_ARGUMENT[parentPath?.node.callee?.name ?? ''] === key;
}

function filesOf({ paths }: Scope): string[] {
  return paths.flatMap((path) =>
    statSync(join(SOURCE_ROOT, path)).isDirectory()
      ? readdirSync(join(SOURCE_ROOT, path)).flatMap((name) => (name.endsWith('.test.ts') ? [] : `${path}/${name}`))
      : path,
  );
}

export async function instrument(): Promise<Mutant[]> {
  const scopes = new Map(SCOPES.flatMap((scope) => filesOf(scope).map((file) => [file, scope] as const)));
  const silent = new Proxy({}, { get: () => () => false }) as ConstructorParameters<typeof Instrumenter>[0];
  const { files, mutants } = await new Instrumenter(silent).instrument(
    [...scopes.keys()].map((name) => ({ name, content: sourceOf(name), mutate: true })),
    {
      plugins: null,
      excludedMutations: [],
      ignorers: [{ shouldIgnore: (path) => (isErrorText(path as SyntaxPath) ? 'the text of an error' : undefined) }],
    },
  );
  const mutated = new Map(files.map(({ name, content }) => [join(SOURCE_ROOT, name), content]));
  await build({
    entryPoints: [join(SOURCE_ROOT, 'assembly', 'router.ts')],
    outfile: INSTRUMENTED_ROUTER,
    bundle: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    logLevel: 'error',
    plugins: [
      {
        name: 'mutants',
        setup: (builder) =>
          builder.onLoad({ filter: /\.ts$/ }, ({ path }) => {
            const contents = mutated.get(path);
            return contents === undefined ? undefined : { contents, loader: 'ts' };
          }),
      },
    ],
  });

  return mutants.flatMap(({ id, fileName: file, location, replacement, status }) => {
    const scope = scopes.get(file);
    if (status === 'Ignored' || !scope) return [];
    const source = sourceOf(file);
    const offsetOf = ({ line, column }: typeof location.start): number =>
      source
        .split('\n')
        .slice(0, line)
        .reduce((sum, text) => sum + text.length + 1, column);
    const start = offsetOf(location.start);
    const original = source.slice(start, offsetOf(location.end));
    return { id, file, line: location.start.line + 1, start, original, replacement, scope };
  });
}
