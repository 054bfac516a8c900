import { invalid } from '../basics/status-error.js';
import type { Leaf } from '../datastore/leaves.js';
import type { Path } from '../datastore/path.js';
import type { SchemaNode } from '../datastore/schema.js';
import type { Value } from '../datastore/types.js';
import { wrap, type Modification } from './wrap.js';

export function schemaPathOf(path: Path): string {
  return path.map(({ name }) => `/${name}`).join('');
}

/** Changes the leaves whose path, without keys, matches, whenever they are read. One that gets no value is left out. */
export function editReadings(pattern: RegExp, edit: (value: Value, leaf: Leaf) => Value | undefined): Modification {
  return ({ datastore }) =>
    wrap(datastore, 'read', (read, ...args) =>
      read(...args).flatMap((leaf) => {
        const value = pattern.test(schemaPathOf(leaf.path)) ? edit(leaf.value, leaf) : leaf.value;
        return value === undefined ? [] : { ...leaf, value };
      }),
    );
}

/** Lets a change through in spite of the flaws whose message matches. */
export function overlook(pattern: RegExp): Modification {
  return ({ datastore }) =>
    wrap(datastore, 'refuse', (refuse, flaw) => (pattern.test(flaw.message) ? undefined : refuse(flaw)));
}

/** Stores these leaves as they come, whatever their type says. */
export function acceptAnyValue(pattern: RegExp): Modification {
  return ({ datastore }) =>
    wrap(datastore, 'parse', (parse, path, node, raw) =>
      pattern.test(schemaPathOf(path)) ? String(raw) : parse(path, node, raw),
    );
}

export function replaceTag(from: string, to: string): Modification {
  return ({ ietf }) => wrap(ietf.netconf, 'tagOf', (tagOf, error) => (tagOf(error) === from ? to : tagOf(error)));
}

/** Shows what the schema keeps from some or all readers. */
export function reveal(isRevealed: (node: SchemaNode, module: string) => boolean): Modification {
  return ({ ietf }) =>
    wrap(
      ietf.netconf.operations,
      'mayRead',
      (mayRead, caller, node, module) => isRevealed(node, module) || mayRead(caller, node, module),
    );
}

/** Refuses any gRPC server but the management server. */
export const withOneServer: Modification = ({ datastore, grpc }) =>
  datastore.validate((candidate) => {
    const isOtherServer = ({ path }: Leaf): boolean =>
      path[2]?.name === 'grpc-server' && path[2].key.name !== grpc.management;
    if ([...candidate.values()].some(isOtherServer)) throw invalid('there can be only one gRPC server');
  });
