export class CommandError extends Error {}

export class CommandDenied extends CommandError {
  constructor(
    readonly line: string,
    detail: string,
  ) {
    super(`Authorization denied: ${detail}`);
  }
}

/** `show interfaces NAME`: keywords in lower case, free-form arguments in upper case, `WORDS...` for any number. */
export interface Syntax {
  syntax: string;
}

export interface Resolved<T> {
  entry: T;
  /** With keywords written out. */
  words: string[];
  args: string[];
}

/** The stages of a pipeline, as words. Quotes group words and are dropped. */
export function splitLine(line: string): string[][] {
  const stages: string[][] = [[]];
  for (const [token] of line.matchAll(/(?:"[^"]*"|'[^']*'|[^\s|"'])+|\S/g)) {
    if (token === '"' || token === "'") throw new CommandError('Invalid input: a quote is not closed');
    if (token === '|') stages.push([]);
    else stages.at(-1)?.push(token.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
  }
  return stages;
}

export function resolve<T extends Syntax>(
  table: readonly T[],
  typed: readonly string[],
  abbreviates: boolean,
): Resolved<T> {
  const partAt = ({ syntax }: T, index: number): string | undefined => {
    const parts = syntax.split(' ');
    return parts[index] ?? (syntax.endsWith('...') ? parts.at(-1) : undefined);
  };
  const isFreeForm = (part: string | undefined): boolean => /^[A-Z]/.test(part ?? '');

  let candidates = table;
  const words: string[] = [];
  const args: string[] = [];
  for (const [index, word] of typed.entries()) {
    const keywords = new Set(
      candidates.flatMap((entry) => partAt(entry, index) ?? []).filter((part) => !isFreeForm(part)),
    );
    const fits = (keyword: string): boolean => abbreviates && word !== '' && keyword.startsWith(word);
    const [keyword, rival] = keywords.has(word) ? [word] : [...keywords].filter(fits);
    if (rival) throw new CommandError(`Ambiguous command at '${word}'`);
    candidates = candidates.filter((entry) =>
      keyword ? partAt(entry, index) === keyword : isFreeForm(partAt(entry, index)),
    );
    if (candidates.length === 0) throw new CommandError(`Invalid input at '${word}'`);
    words.push(keyword ?? word);
    if (!keyword) args.push(word);
  }
  const entry = candidates.find(
    ({ syntax }) => syntax.split(' ').filter((part) => !part.endsWith('...')).length <= typed.length,
  );
  if (!entry) throw new CommandError('Incomplete command');
  return { entry, words, args };
}
