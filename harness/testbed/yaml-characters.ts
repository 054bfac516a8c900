// Where in a YAML text an odd character matters.
import { CST, Lexer } from 'yaml';
import { INVISIBLE, nameOf, positionOf } from './characters.js';

/** These hold sentences for people, which are often pasted. */
const PROSE_KEYS = ['reason', 'replaces'];

/** What was meant as syntax, but which YAML takes for part of a key or a value. */
const MISTAKEN_SYNTAX = new RegExp(
  [
    String.raw`${INVISIBLE}(?<=(?:^[ \t]*(?:- *)?|:)[^])`,
    String.raw`${INVISIBLE}(?=[ \t]*(?:$|#))`,
    String.raw`^[\u2018\u201a\u201c\u201e](?=.*[\u2018\u2019\u201c\u201d]$)`,
  ].join('|'),
  'mu',
);

interface Token {
  text: string;
  offset: number;
  kind: 'comment' | 'unquoted' | 'other';
}

function* tokensOf(yaml: string): Generator<Token> {
  let [offset, isScalar, isBlock] = [0, false, false];
  for (const text of new Lexer().lex(yaml)) {
    const type = isScalar ? undefined : CST.tokenType(text);
    if (type === 'scalar') isScalar = true;
    if (type === 'scalar' || type === 'doc-mode' || type === 'flow-error-end') continue;
    yield { text, offset, kind: type === 'comment' ? type : isScalar && !isBlock ? 'unquoted' : 'other' };
    isBlock = type === 'block-scalar-header' || (isBlock && !isScalar);
    isScalar = false;
    offset += text.length;
  }
}

export function withoutComments(yaml: string): string {
  return [...tokensOf(yaml)].map(({ text, kind }) => (kind === 'comment' ? ' '.repeat(text.length) : text)).join('');
}

/** Such a file may well be valid, and a password that is silently another one can lock an account. */
export function mistakenSyntax(path: string, yaml: string): string | undefined {
  let previous = '';
  for (const { text, offset, kind } of tokensOf(yaml)) {
    if (kind !== 'unquoted') continue;
    const isProse = PROSE_KEYS.includes(previous) && /:[ \t]+$/.test(yaml.slice(Math.max(0, offset - 40), offset));
    previous = text;
    const found = isProse ? null : MISTAKEN_SYNTAX.exec(text);
    if (!found) continue;
    const { line, column } = positionOf(yaml, offset + found.index);
    return (
      `${path}:${line}: column ${column} has ${nameOf(found[0]) ?? 'an odd character'}, which YAML takes for text. ` +
      'Retype or remove it. If it belongs to a value, put plain quotes around that.'
    );
  }
  return undefined;
}
