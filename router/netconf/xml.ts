import { DOMParser, onErrorStopParsing, type Element } from '@xmldom/xmldom';
import { DataError } from '../datastore/data-error.js';

export const BASE = 'urn:ietf:params:xml:ns:netconf:base:1.0';
export const YANG = 'urn:ietf:params:xml:ns:yang:1';

/** An element of a reply. Without a namespace it has its parent's. */
export interface XmlNode {
  name: string;
  namespace?: string;
  content: string | XmlNode[];
  attributes: Record<string, string>;
  /** A list's key stays with its entry, whatever a filter selects. */
  isKey?: boolean;
}

export function namespaceOf(module: string): string {
  return `urn:ietf:params:xml:ns:yang:${module}`;
}

export function element(
  name: string,
  content: XmlNode['content'] = '',
  attributes: XmlNode['attributes'] = {},
): XmlNode {
  return { name, content, attributes };
}

export function identityElement(name: string, module: string, identity: string): XmlNode {
  return element(name, `id:${identity}`, { 'xmlns:id': namespaceOf(module) });
}

export function serialize({ name, namespace, content, attributes }: XmlNode, inherited?: string): string {
  const escaped = (text: string): string => text.replace(/[&<>"\r]/g, (character) => `&#${character.charCodeAt(0)};`);
  const all = { ...(namespace !== undefined && namespace !== inherited && { xmlns: namespace }), ...attributes };
  const start =
    name +
    Object.entries(all)
      .map(([key, value]) => ` ${key}="${escaped(value)}"`)
      .join('');
  const inner =
    typeof content === 'string'
      ? escaped(content)
      : content.map((child) => serialize(child, namespace ?? inherited)).join('');
  return inner === '' ? `<${start}/>` : `<${start}>${inner}</${name}>`;
}

/** The library expands no entities of a document's own, and RFC 6241 forbids declaring any. */
export function parseXml(text: string): Element {
  try {
    const document = new DOMParser({ onError: onErrorStopParsing }).parseFromString(text.trim(), 'text/xml');
    if (document.documentElement && !document.doctype) return document.documentElement;
  } catch {
    // It is refused below.
  }
  throw new DataError('malformed-message', 'the message is not well-formed XML without a document type');
}

export function childrenOf(parent: Element, name?: string): Element[] {
  return [...parent.childNodes].filter(
    (node): node is Element => node.nodeType === node.ELEMENT_NODE && (name ?? node.localName) === node.localName,
  );
}

/** Its own text, and not that of its descendants. */
export function textOf(parent: Element | undefined): string {
  return [...(parent?.childNodes ?? [])]
    .map((node) => (node.nodeType === node.COMMENT_NODE ? '' : (node.nodeValue ?? '')))
    .join('');
}
