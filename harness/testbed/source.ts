import { homedir } from 'node:os';
import { dirname, resolve } from 'node:path';
import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type Document } from 'yaml';
import { messageOf, UsageError } from '../support/errors.js';
import { readText } from '../support/files.js';

export type KeyPath = readonly PropertyKey[];

const MAX_FILE_BYTES = 4 * 2 ** 20;
const MAX_ALIASES = 10_000;
const MAX_PROBLEMS_SHOWN = 20;

const SYNTAX_CURES: Record<string, string> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  DUPLICATE_KEY: 'Remove or rename one of the two.',
  RESOURCE_EXHAUSTION: 'It is nested too deeply.',
  MULTIPLE_DOCS: 'Keep one YAML document in the file.',
};

/** A YAML file that collects complaints about its content, each with the line that it concerns. */
export class YamlSource {
  /** What the environment has put into its steps and commands, which may well be secret. */
  readonly stepVariables: string[] = [];
  private readonly lines = new LineCounter();
  private readonly document: Document;
  private readonly problems: { line: number; text: string }[] = [];

  constructor(readonly path: string) {
    const text = readText(path, MAX_FILE_BYTES).replace(/\r\n?/g, '\n');
    // Pretty errors would quote the line, and with it perhaps a password.
    this.document = parseDocument(text, {
      schema: 'failsafe',
      merge: true,
      lineCounter: this.lines,
      prettyErrors: false,
    });
    const [error] = [...this.document.errors, ...this.document.warnings];
    if (error) {
      const cure =
        SYNTAX_CURES[error.code] ?? 'Check the indentation, and put quotes around a value with ${...} or punctuation.';
      const kind = error.code.toLowerCase().replaceAll('_', ' ');
      throw new UsageError(
        `${path}:${this.lines.linePos(error.pos[0]).line}: this is not valid YAML (${kind}). ${cure}`,
      );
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
    this.problems.push({ line: this.lineOf(at), text: `${key || 'the file'} ${problem}` });
  }

  throwComplaints(): void {
    if (this.problems.length === 0) return;
    const lines = this.problems
      .toSorted((a, b) => a.line - b.line)
      .map(({ line, text }) => `${this.path}:${line}: ${text}`);
    const more = lines.length > MAX_PROBLEMS_SHOWN ? [`... and ${lines.length - MAX_PROBLEMS_SHOWN} more`] : [];
    throw new UsageError([...lines.slice(0, MAX_PROBLEMS_SHOWN), ...more].join('\n'));
  }

  /** The line of the key, or of its nearest ancestor that the file has. */
  private lineOf(at: KeyPath): number {
    let node: unknown = this.document.contents;
    let offset = 0;
    for (const part of at) {
      const child = this.childOf(node, part);
      if (!child) break;
      node = child.value;
      if (isNode(child.key)) offset = child.key.range?.[0] ?? offset;
    }
    return this.lines.linePos(offset).line || 1;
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
