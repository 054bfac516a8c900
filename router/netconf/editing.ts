// The content of an edit-config, or the input of an RPC, as changes that the schema checks.
import type { Element } from '@xmldom/xmldom';
import { DataError } from '../datastore/data-error.js';
import type { Edit } from '../datastore/edit.js';
import { isAtOrBelow, pathText, withoutModule, type Path } from '../datastore/path.js';
import { childOf, isLeaf, type BranchNode, type LeafNode } from '../datastore/schema.js';
import { BASE, childrenOf, namespaceOf, textOf, YANG } from './xml.js';

const OPERATIONS = ['merge', 'replace', 'create', 'delete', 'remove'];

interface Place {
  node: BranchNode;
  path: Path;
  module: string;
  operation: string;
}

export class XmlEditor {
  applyChildren(edit: Edit, parent: Element, place: Place): void {
    const children = childrenOf(parent);
    const cases = place.node.choice?.filter((name) =>
      children.some(
        (child) => child.localName === name && !/delete|remove/.test(this.operationOf(child, place.operation)),
      ),
    );
    if (cases && cases.length > 1) throw new DataError('bad-element', `${cases.join(' and ')} exclude each other`);
    for (const other of cases?.length && place.operation !== 'none' ? (place.node.choice ?? []) : []) {
      if (other !== cases?.[0]) edit.delete([...place.path, { name: other, key: {} }]);
    }
    for (const child of children) this.applyChild(edit, child, place);
  }

  applyChild(edit: Edit, xml: Element, parent: Place): void {
    const name = xml.localName ?? '';
    const node = childOf(parent.node, name);
    const module = node?.module ?? parent.module;
    if (!node || node.readOnly || xml.namespaceURI !== namespaceOf(module))
      throw new DataError('unknown-element', `${pathText(parent.path)} has no writable child ${name}`);
    if (parent.node.keys.includes(name)) return;

    const operation = this.operationOf(xml, parent.operation);
    const path = [...parent.path, { name, key: isLeaf(node) ? {} : keyOf(node, xml) }];
    if (node.kind === 'leaf-list') return this.applyItem(edit, xml, node, path, operation);
    const exists = [...edit.result.values()].some((leaf) => isAtOrBelow(path, leaf.path));
    requireState(operation === 'none' && node.kind === 'list' ? 'delete' : operation, exists, path);
    if (operation !== 'merge' && operation !== 'none') edit.delete(path);
    if (operation === 'delete' || operation === 'remove') return;
    if (isLeaf(node)) return operation === 'none' ? undefined : edit.update(path, valueOf(node, xml));
    if (xml.hasAttributeNS(YANG, 'insert'))
      throw new DataError('operation-not-supported', 'only a leaf-list takes insert');
    if (node.kind === 'list' && operation !== 'none') edit.update(path, {});
    this.applyChildren(edit, xml, { node, path, module, operation: operation === 'none' ? 'none' : 'merge' });
  }

  operationOf(xml: Element, inherited: string): string {
    const operation = xml.getAttributeNS(BASE, 'operation');
    if (operation && !OPERATIONS.includes(operation))
      throw new DataError('bad-attribute', 'the operation is not known');
    return operation || inherited;
  }

  /** Where an item goes among the others. Undefined leaves an existing one in place. */
  positionOf(xml: Element, others: readonly string[]): number | undefined {
    const insert = xml.getAttributeNS(YANG, 'insert');
    if (!insert) return undefined;
    if (insert === 'first' || insert === 'last') return insert === 'first' ? 0 : others.length;
    const anchor = others.indexOf(xml.getAttributeNS(YANG, 'value') ?? '');
    if (anchor < 0)
      throw new DataError('bad-attribute', 'the entry to insert beside does not exist', 'missing-instance');
    return insert === 'before' ? anchor : anchor + 1;
  }

  private applyItem(edit: Edit, xml: Element, node: LeafNode, path: Path, operation: string): void {
    if (operation === 'none') return;
    const item = valueOf(node, xml);
    const items = [edit.result.get(pathText(path))?.value ?? []].flat().map(String);
    const others = items.filter((other) => other !== item);
    requireState(operation, others.length < items.length, path);
    const position = this.positionOf(xml, others) ?? (items.includes(item) ? items.indexOf(item) : others.length);
    const result = operation === 'delete' || operation === 'remove' ? others : others.toSpliced(position, 0, item);
    if (result.length > 0) edit.update(path, result);
    else edit.delete(path);
  }
}

function requireState(operation: string, exists: boolean, path: Path): void {
  if (operation === 'create' && exists) throw new DataError('data-exists', `${pathText(path)} exists`);
  if (operation === 'delete' && !exists) throw new DataError('data-missing', `${pathText(path)} does not exist`);
}

function keyOf(node: BranchNode, xml: Element): Record<string, string> {
  const pairs = node.keys.map((name): [string, string] => {
    const [given] = childrenOf(xml, name);
    if (!given) throw new DataError('missing-element', `an entry of ${xml.localName ?? ''} lacks its key ${name}`);
    // The datastore would read it as a wildcard.
    if (textOf(given) === '*') throw new DataError('invalid-value', 'a key cannot be "*"');
    return [name, textOf(given)];
  });
  return Object.fromEntries(pairs);
}

function valueOf({ type }: LeafNode, xml: Element): string {
  const text = textOf(xml);
  const identity = withoutModule(text.trim());
  const module = type.moduleOf?.(identity);
  if (!module) return text;
  const prefix = text.includes(':') ? text.trim().replace(/:.*/, '') : '';
  if (xml.lookupNamespaceURI(prefix) === namespaceOf(module)) return identity;
  throw new DataError('invalid-value', `${identity} needs a prefix for the namespace of ${module}`);
}
