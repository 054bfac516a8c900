import { DOMParser, onErrorStopParsing, type Element } from '@xmldom/xmldom';
import { ConnectionError } from '../../support/errors.js';
import { escapedXml } from '../../support/text.js';

export const BASE = 'urn:ietf:params:xml:ns:netconf:base:1.0';
export const YANG = 'urn:ietf:params:xml:ns:yang:1';

const MAX_DEPTH = 64;
const MAX_ELEMENTS = 200_000;

export function namespaceOf(module: string): string {
  return `urn:ietf:params:xml:ns:yang:${module}`;
}

/** An element's content. An array repeats the element, a key with `@` is an attribute, and `#text` the text beside those. */
export type Content = string | number | Buffer | undefined | readonly Content[] | XmlTree;
export interface XmlTree {
  [name: string]: Content;
}

export function xmlOf(tree: XmlTree): string {
  return Object.entries(tree)
    .map(([name, content]) => elementText(name, content))
    .join('');
}

function elementText(name: string, content: Content): string {
  if (content === undefined || name.startsWith('@')) return '';
  if (Array.isArray(content)) return content.map((item: Content) => elementText(name, item)).join('');
  const isText = typeof content !== 'object' || Buffer.isBuffer(content);
  const inner = isText ? textFor(content) : xmlOf(content as XmlTree);
  if (name === '#text') return inner;
  const attributes = Object.entries(isText ? {} : (content as XmlTree)).filter(
    ([key, value]) => key.startsWith('@') && value !== undefined,
  );
  return `<${name}${attributes.map(([key, value]) => ` ${key.slice(1)}="${textFor(value as string)}"`).join('')}>${inner}</${name}>`;
}

function textFor(value: string | number | Buffer): string {
  return Buffer.isBuffer(value) ? value.toString('base64') : escapedXml(String(value));
}

/** Puts the top-level elements into the namespace of a module. */
export function inModule(module: string, tree: XmlTree): XmlTree {
  const marked = (content: Content): Content => {
    if (Array.isArray(content)) return content.map(marked);
    const isTree = typeof content === 'object' && !Buffer.isBuffer(content);
    return Object.assign({ '@xmlns': namespaceOf(module) }, isTree ? content : { '#text': content });
  };
  return Object.fromEntries(Object.entries(tree).map(([name, content]) => [name, marked(content)]));
}

/** Wraps content in the containers along a path. */
export function nested(names: readonly string[], content: XmlTree | XmlTree[]): XmlTree {
  return names.reduceRight<XmlTree | XmlTree[]>((inner, name) => ({ [name]: inner }), content) as XmlTree;
}

export function identity(module: string, name: string): XmlTree {
  return { '@xmlns:id': namespaceOf(module), '#text': `id:${name}` };
}

export function operation(name: 'create' | 'replace' | 'delete'): XmlTree {
  return { '@nc:operation': name };
}

/** What a device sent. Children are found by their name within the same namespace, never by a prefix. */
export class Xml {
  private constructor(
    readonly name: string,
    readonly namespace: string,
    readonly content: string,
    readonly children: readonly Xml[],
    readonly messageId?: string,
  ) {}

  static readonly ABSENT = new Xml('', '', '', []);

  /** The library expands no entities that a document declares, and a document type is refused anyway. */
  static parse(text: string): Xml {
    const refuse = (why: string): never => {
      throw new ConnectionError(`NETCONF: the device sent ${why}`);
    };
    let tags = 0;
    for (let at = text.indexOf('<'); at >= 0; at = text.indexOf('<', at + 1)) tags += 1;
    if (tags > 2 * MAX_ELEMENTS) refuse(`more than ${MAX_ELEMENTS} elements in one message`);

    const convert = (element: Element, depth: number): Xml => {
      if (depth > MAX_DEPTH) refuse(`XML that is nested more than ${MAX_DEPTH} deep`);
      const nodes = [...element.childNodes];
      const texts = nodes.filter(
        (node) => node.nodeType === node.TEXT_NODE || node.nodeType === node.CDATA_SECTION_NODE,
      );
      const children = nodes
        .filter((node): node is Element => node.nodeType === node.ELEMENT_NODE)
        .map((child) => convert(child, depth + 1));
      const content = texts
        .map(({ nodeValue }) => nodeValue)
        .join('')
        .trim();
      return new Xml(
        element.localName ?? '',
        element.namespaceURI ?? '',
        content,
        children,
        element.getAttribute('message-id') ?? undefined,
      );
    };
    const root = rootOf(text);
    return root ? convert(root, 1) : refuse('XML that is not well-formed, or has a document type');
  }

  get exists(): boolean {
    return this !== Xml.ABSENT;
  }

  /** The same element, with only the children of one module, which `all` then finds. */
  of(module: string): Xml {
    return new Xml(this.name, namespaceOf(module), this.content, this.children);
  }

  /** Every element along these names. */
  all(...[name, ...rest]: string[]): Xml[] {
    if (name === undefined) return this.exists ? [this] : [];
    return this.children
      .filter((child) => child.name === name && child.namespace === this.namespace)
      .flatMap((child) => child.all(...rest));
  }

  at(...names: string[]): Xml {
    return this.all(...names)[0] ?? Xml.ABSENT;
  }

  /** The entry of a list whose key is `name`. */
  entry(list: readonly string[], name: string): Xml {
    return this.all(...list).find((entry) => entry.text('name') === name) ?? Xml.ABSENT;
  }

  text(...names: string[]): string | undefined {
    return this.all(...names)[0]?.content;
  }

  texts(...names: string[]): string[] {
    return this.all(...names).map(({ content }) => content);
  }

  number(...names: string[]): number | undefined {
    const text = this.text(...names) ?? '';
    return /^\+?\d+$/.test(text) ? Number(text) : undefined;
  }

  bytes(...names: string[]): Buffer | undefined {
    const text = this.text(...names);
    return text === undefined ? undefined : Buffer.from(text, 'base64');
  }

  /** Without its prefix. */
  identity(...names: string[]): string | undefined {
    return this.text(...names)?.replace(/^[^:]*:/, '');
  }

  /** At any depth, in any namespace. */
  descendants(): Xml[] {
    return this.children.flatMap((child) => [child, ...child.descendants()]);
  }
}

function rootOf(text: string): Element | undefined {
  try {
    const { doctype, documentElement } = new DOMParser({ onError: onErrorStopParsing }).parseFromString(
      text.trim(),
      'text/xml',
    );
    return doctype ? undefined : (documentElement ?? undefined);
  } catch {
    return undefined;
  }
}
