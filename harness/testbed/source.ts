import { homedir } from 'node:os';
import { dirname, resolve } from 'node:path';
import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type Document } from 'yaml';
import { messageOf, UsageError } from '../support/errors.js';
import { readInput } from '../support/files.js';
import { oddityHint, refuseFence, refuseUndecoded, typedText } from './characters.js';
import { mistakenSyntax, withoutComments } from './yaml-characters.js';

export type KeyPath = readonly PropertyKey[];

export const MAX_FILE_BYTES = 4 * 2 ** 20;
const MAX_ALIASES = 10_000;
const MAX_PROBLEMS_SHOWN = 20;

const SYNTAX_CURES: Record<string, string> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  DUPLICATE_KEY: 'Remove or rename one of the two.',
  RESOURCE_EXHAUSTION: 'It is nested too deeply.',
  MULTIPLE_DOCS: 'Keep one YAML document in the file.',
};

export function readTyped(path: string): string {
  return typedText(path, readInput(path, MAX_FILE_BYTES));
}

/** A YAML file that collects complaints about its content, each with the line that it concerns. */
export class YamlSource {
  /** What the environment has put into its steps and commands, which may well be secret. */
  readonly stepVariables: string[] = [];
  /** About a character that was hardly meant. */
  readonly warning: string | undefined;
  private readonly lines = new LineCounter();
  private readonly document: Document;
  /** The text with its comments blanked. */
  private readonly code: string;
  private readonly problems: { line: number; valueLine: number; text: string }[] = [];

  constructor(
    readonly path: string,
    text = readTyped(path),
    /** Earlier releases have taken such a file, so it still opens if it is valid. */
    { isStored = false } = {},
  ) {
    refuseFence(path, text);
    this.code = withoutComments(text);
    refuseUndecoded(path, this.code);
    this.warning = mistakenSyntax(path, text);
    if (!isStored) this.throwWarning();
    // Pretty errors and logged warnings would quote the line, and with it perhaps a password.
    this.document = parseDocument(text, {
      schema: 'failsafe',
      merge: true,
      lineCounter: this.lines,
      prettyErrors: false,
      logLevel: 'error',
    });
    const [error] = [...this.document.errors, ...this.document.warnings];
    if (error) {
      this.throwWarning();
      const cure =
        SYNTAX_CURES[error.code] ?? 'Check the indentation, and put quotes around a value with ${...} or punctuation.';
      const kind = error.code.toLowerCase().replaceAll('_', ' ');
      const { line } = this.lines.linePos(error.pos[0]);
      const hint = oddityHint(this.code, [line, line - 1, line + 1]);
      throw new UsageError(`${path}:${line}: this is not valid YAML (${kind}). ${cure}${hint}`);
    }
  }

  /** Every scalar is text. */
  content(): unknown {
    try {
      return this.document.toJS({ maxAliasCount: MAX_ALIASES });
    } catch (error) {
      const problem = messageOf(error).replace(/:[^:]*$/, '');
      if (problem.includes('alias count'))
        throw new UsageError(`${this.path}: its aliases expand to more than ${MAX_ALIASES} nodes. Nest them less.`);
      throw new UsageError(`${this.path}: ${problem}. If a value starts with *, put it in quotes.`);
    }
  }

  /** The path of a file that this one names. */
  resolve(name: string): string {
    return resolve(dirname(this.path), name.replace(/^~(?=$|[/\\])/, homedir));
  }

  complain(at: KeyPath, problem: string): void {
    const key = at
      .map((part) => (typeof part === 'number' ? `[${part}]` : `.${String(part)}`))
      .join('')
      .slice(1);
    this.problems.push({ ...this.linesOf(at), text: `${key || 'the file'} ${problem}` });
  }

  throwComplaints(): void {
    if (this.problems.length === 0) return;
    this.throwWarning();
    const lines = this.problems
      .toSorted((a, b) => a.line - b.line)
      .slice(0, MAX_PROBLEMS_SHOWN)
      .map(({ line, valueLine, text }) => `${this.path}:${line}: ${text}${oddityHint(this.code, [line, valueLine])}`);
    const more = this.problems.length - lines.length;
    throw new UsageError([...lines, ...(more > 0 ? [`... and ${more} more`] : [])].join('\n'));
  }

  /** The line of the key, or of its nearest ancestor that the file has. */
  lineOf(at: KeyPath): number {
    return this.linesOf(at).line;
  }

  /** In a file that is not valid, such a character is the likely cause. */
  private throwWarning(): void {
    if (this.warning) throw new UsageError(this.warning);
  }

  private linesOf(at: KeyPath): { line: number; valueLine: number } {
    let node: unknown = this.document.contents;
    let offset = 0;
    for (const part of at) {
      const child = this.childOf(node, part);
      if (!child) break;
      node = child.value;
      if (isNode(child.key)) offset = child.key.range?.[0] ?? offset;
    }
    const lineAt = (position: number): number => this.lines.linePos(position).line || 1;
    return { line: lineAt(offset), valueLine: lineAt((isScalar(node) ? node.range?.[0] : undefined) ?? offset) };
  }

  private childOf(parent: unknown, part: PropertyKey): { key: unknown; value: unknown } | undefined {
    const node = isAlias(parent) ? parent.resolve(this.document) : parent;
    if (isSeq(node) && typeof part === 'number') return { key: node.items[part], value: node.items[part] };
    if (!isMap(node)) return undefined;
    const own = node.items.find(({ key }) => isScalar(key) && key.value === part);
    const merged = node.items.find(({ key }) => isScalar(key) && key.source === '<<')?.value;
    const sources = isSeq(merged) ? merged.items : [merged];
    return own ?? sources.map((source) => this.childOf(source, part)).find((child) => !!child);
  }
}
