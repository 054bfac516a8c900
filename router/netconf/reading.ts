// Data as XML, and the subtree filters of RFC 6241.
import type { Element } from '@xmldom/xmldom';
import { isLeaf, type BranchNode, type SchemaNode } from '../datastore/schema.js';
import type { Subtree } from '../datastore/subtree.js';
import { empty } from '../datastore/types.js';
import { childrenOf, element, identityElement, namespaceOf, textOf, type XmlNode } from './xml.js';

export type MayRead = (node: SchemaNode, module: string) => boolean;

export function render(parent: BranchNode, tree: Subtree, mayRead: MayRead, parentModule = ''): XmlNode[] {
  return Object.entries(parent.children).flatMap(([name, node]) => {
    const module = node.module ?? parentModule;
    if (!mayRead(node, module)) return [];
    const nodes = isLeaf(node)
      ? tree.texts(name).map((text) => {
          const identityModule = node.type.moduleOf?.(text);
          return identityModule
            ? identityElement(name, identityModule, text)
            : element(name, node.type === empty ? '' : text);
        })
      : tree.entries(name).map((entry) => element(name, render(node, entry, mayRead, module)));
    return nodes.map((xml) => ({ ...xml, namespace: namespaceOf(module), isKey: parent.keys.includes(name) }));
  });
}

/** What the children of any of the `filters` select of these siblings. */
export function filtered(siblings: readonly XmlNode[], filters: readonly Element[]): XmlNode[] {
  const fits = (node: XmlNode, part: Element): boolean =>
    node.name === part.localName && (part.namespaceURI ?? node.namespace) === node.namespace;
  const wantedText = (part: Element): string => (childrenOf(part).length > 0 ? '' : textOf(part).trim());
  const isMet = (part: Element): boolean =>
    wantedText(part) === '' || siblings.some((node) => fits(node, part) && node.content === wantedText(part));
  const sets = filters.map((filter) => childrenOf(filter)).filter((set) => set.length > 0 && set.every(isMet));
  if (sets.some((set) => set.every((part) => wantedText(part) !== ''))) return [...siblings];
  const parts = sets.flat();

  const selected = siblings.map((node) => {
    const own = parts.filter((part) => fits(node, part));
    if (own.some((part) => childrenOf(part).length === 0 && [node.content, ''].includes(wantedText(part)))) return node;
    const content = typeof node.content === 'string' ? [] : filtered(node.content, own);
    return content.length > 0 ? { ...node, content } : undefined;
  });
  if (selected.every((node) => node === undefined)) return [];
  return siblings.flatMap((node, index) => selected[index] ?? (node.isKey ? node : []));
}
