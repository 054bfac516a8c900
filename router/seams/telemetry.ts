import type { Value } from '../datastore/types.js';
import { schemaPathOf } from './data.js';
import { wrap, type Modification } from './wrap.js';

/** Changes the state leaves whose path, without keys, matches. A leaf that gets no value is left out. */
export function editLeaves(pattern: RegExp, edit: (value: Value) => Value | undefined): Modification {
  return ({ datastore }) =>
    wrap(datastore, 'operational', (operational, view) =>
      operational(view).flatMap((leaf) => {
        const value = pattern.test(schemaPathOf(leaf.path)) ? edit(leaf.value) : leaf.value;
        return value === undefined ? [] : { ...leaf, value };
      }),
    );
}
