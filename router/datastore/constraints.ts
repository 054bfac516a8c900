// The rules of a schema that concern more than one value.
import { DataError } from './data-error.js';
import { isAtOrBelow, pathOf, pathText } from './path.js';
import { isLeaf, type BranchNode } from './schema.js';
import type { Subtree } from './subtree.js';

export function* violations(node: BranchNode, tree: Subtree, root = tree): Generator<DataError> {
  if (node.choice && !node.choice.some((name) => tree.at(name).exists))
    yield new DataError(
      'data-missing',
      `${pathText(tree.path)} needs one of ${node.choice.join(', ')}`,
      'missing-choice',
    );

  for (const [name, child] of Object.entries(node.children)) {
    if (child.readOnly) continue;
    const data = tree.at(name);
    const where = (): string => pathText(data.path);
    if (child.when?.(tree) === false) {
      if (data.exists) yield new DataError('unknown-element', `${where()} does not belong with its siblings`);
    } else if (!data.exists) {
      if (child.mandatory) yield new DataError('data-missing', `${where()} is mandatory`);
      else if (child.kind === 'container' && !child.presence && !node.choice?.includes(name))
        yield* violations(child, data, root);
    } else {
      if (child.must && !child.must.holds(tree))
        yield new DataError('operation-failed', `${where()} ${child.must.text}`, 'must-violation');
      if (!isLeaf(child)) {
        for (const entry of child.kind === 'list' ? tree.entries(name) : [data]) yield* violations(child, entry, root);
      } else if (child.refersTo) {
        const target = pathOf(child.refersTo);
        if (!root.leaves.some(({ path, value }) => isAtOrBelow(target, path) && value === data.value()))
          yield new DataError('data-missing', `${where()} refers to nothing`, 'instance-required');
      }
    }
  }
}
