import type { Value } from '../datastore/types.js';
import { wrap, type Modification } from './wrap.js';

/** Changes the state leaves whose path, without keys, matches. A leaf that gets no value is left out. */
export function editLeaves(pattern: RegExp, edit: (value: Value) => Value | undefined): Modification {
  return ({ datastore }) =>
    wrap(datastore, 'operational', (operational) =>
      operational().flatMap((leaf) => {
        const value = pattern.test(leaf.path.map(({ name }) => `/${name}`).join('')) ? edit(leaf.value) : leaf.value;
        return value === undefined ? [] : { ...leaf, value };
      }),
    );
}
