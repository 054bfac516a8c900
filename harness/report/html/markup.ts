import type { CoverageStatus } from '../../clients/common/coverage.js';
import type { Mark } from '../../results/marks.js';
import type { Result } from '../../results/model.js';
import { escapedXml } from '../../support/text.js';

/** HTML that is safe to emit. Only `tag` makes it from text, so nothing reaches a page unescaped. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

type Attribute = string | number | boolean | undefined;

const VOID_ELEMENTS = ['input', 'meta'];

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(sourceOf).join('');
  return content === false || content === undefined ? '' : escapedXml(String(content));
}

/** `selector` is an element's name with any classes, as in `span.badge`. */
export function tag(selector: string, attributes: Record<string, Attribute>, ...content: Content[]): Markup {
  const [name = '', ...classes] = selector.split('.');
  const pairs = Object.entries<Attribute>({ class: classes.join(' ') || undefined, ...attributes })
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([key, value]) => (value === true ? ` ${key}` : ` ${key}="${escapedXml(String(value))}"`));
  const start = `<${name}${pairs.join('')}>`;
  return new Markup(VOID_ELEMENTS.includes(name) ? start : `${start}${sourceOf(content)}</${name}>`);
}

/** An element without attributes. */
export function el(selector: string, ...content: Content[]): Markup {
  return tag(selector, {}, ...content);
}

/** The word is always there, so nothing depends on colour. */
export function badge(tone: Mark | CoverageStatus, word: string = tone): Markup {
  return tag('span.badge', { 'data-is': tone }, word);
}

const RESULT_TONES: Record<Result, Mark> = { conforms: 'pass', incomplete: 'partial', 'does-not-conform': 'fail' };

export function toneOf(result: Result | undefined): Mark {
  return result ? RESULT_TONES[result] : 'skip';
}

/** Statements mark names with backticks. */
export function prose(text: string): Content {
  return text.split('`').map((part, index) => (index % 2 === 1 ? el('code', part) : part));
}

export function facts(pairs: Record<string, Content>): Markup {
  return el(
    'dl.facts',
    Object.entries(pairs).map(
      ([term, content]) => content !== undefined && content !== false && [el('dt', term), el('dd', content)],
    ),
  );
}

export function table(selector: string, columns: readonly Content[], ...body: Content[]): Markup {
  const head = el(
    'thead',
    el(
      'tr',
      columns.map((column) => tag('th', { scope: 'col' }, column)),
    ),
  );
  return tag('div.scroll', { tabindex: 0 }, el(selector, head, body));
}
