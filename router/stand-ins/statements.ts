// The ways in which a vendor's configuration language reaches a stand-in.
import { redactedWords } from '../acctz/redaction.js';
import type { Router } from '../assembly/router.js';
import { invalid, StatusError } from '../basics/status-error.js';
import { CommandDenied, CommandError } from '../cli/command-line.js';
import { CLI, silent, type Command, type Mode } from '../cli/commands.js';
import type { Terminal } from '../cli/terminal.js';
import { ADMIN_ROLE } from '../openconfig/system.js';
import { wrap } from '../seams/wrap.js';

/** A statement of the language, and what it does with the groups that it captures. */
export type Statement = [RegExp, (...words: string[]) => unknown];

/** Longer words are keys and certificates. */
const MAX_SHOWN_WORD = 64;

function interpret(text: string, statements: readonly Statement[]): void {
  for (let rest = wordsOf(text).join(' '); rest !== '';) {
    const [pattern, effect] = statements.find(([candidate]) => candidate.exec(rest)?.index === 0) ?? [];
    const [matched, ...words] = pattern?.exec(rest) ?? [];
    try {
      if (!matched) throw invalid('the statement is invalid');
      effect?.(...words);
    } catch (error) {
      throw error instanceof StatusError
        ? new StatusError(error.code, `${placeOf(rest, text)}: ${error.message}`)
        : error;
    }
    rest = rest.slice(matched.length).trimStart();
  }
}

function wordsOf(text: string): string[] {
  return text.match(/\S+/g) ?? [];
}

/** The line in which `rest` begins, from there to its end, without secrets. */
function placeOf(rest: string, text: string): string {
  const all = text.split('\n').flatMap((line, index) => wordsOf(line).map((word) => ({ word, line: index + 1 })));
  const unread = all.slice(-wordsOf(rest).length);
  const line = unread[0]?.line ?? 1;
  const words = redactedWords(unread.filter((each) => each.line === line).map(({ word }) => word));
  return `line ${line}, "${words.map((word) => (word.length > MAX_SHOWN_WORD ? '...' : word)).join(' ')}"`;
}

/** Tells the user which statement was refused, if one was. */
function isAccepted(text: string, statements: readonly Statement[], terminal: Terminal): boolean {
  try {
    interpret(text, statements);
    return true;
  } catch (error) {
    if (!(error instanceof StatusError)) throw error;
    terminal.write(`${error.message}\n`);
    return false;
  }
}

/** Takes a Set with the origin `cli`. All of its text has to be statements. */
export function acceptCliSets({ gnmi }: Router, statements: readonly Statement[]): void {
  wrap(gnmi, 'set', (set, request, call) => {
    const [{ path, val } = {}] = request.update;
    if (path?.origin !== 'cli' || val?.value.case !== 'asciiVal') return set(request, call);
    interpret(val.value.value, statements);
    return {};
  });
}

/** Takes an administrator's exec requests that begin with `start`. */
export function acceptScripts({ cli }: Router, start: RegExp, statements: readonly Statement[]): void {
  wrap(cli, 'runScript', async (run, session, terminal, script) => {
    if (!start.test(script) || session.user.role !== ADMIN_ROLE) return run(session, terminal, script);
    if (isAccepted(script, statements, terminal)) return 0;
    terminal.write(`${cli.errorText(new CommandError())}\n`);
    return 1;
  });
}

export function forAdministrators(command: Command): Command {
  return {
    ...command,
    run(context, args) {
      if (context.session.user.role !== ADMIN_ROLE) throw new CommandDenied(command.syntax, 'by the role');
      return command.run(context, args);
    },
  };
}

interface CandidateSyntax {
  enter: string;
  prompt: Mode['prompt'];
  commit: string;
  /** Absent if a commit leaves the mode. */
  leave?: string;
}

/** The command that enters a configuration mode, whose lines take effect only when they are committed. */
export function candidateMode(syntax: CandidateSyntax, statements: readonly Statement[]): Command {
  return forAdministrators(
    silent(syntax.enter, ({ modes, terminal }) => {
      const lines: string[] = [];
      const commit = (): void => {
        if (!isAccepted(lines.splice(0).join('\n'), statements, terminal)) throw new CommandError('the commit failed');
        if (syntax.leave === undefined) modes.pop();
      };
      const enter = (line: string): void => {
        if (line === syntax.commit) commit();
        else if (line === syntax.leave) modes.pop();
        else if (statements.some(([pattern]) => pattern.exec(line)?.[0] === line)) lines.push(line);
        else throw new CommandError('Invalid input');
      };
      const commands = [silent('WORDS...', (_context, words) => enter(words.join(' ')))];
      modes.push({ ...CLI, prompt: syntax.prompt, commands, filters: [] });
    }),
  );
}

/** Answers an administrator's exec request that matches `command` with lines, given the groups that it captures. */
export function answerShow({ cli }: Router, command: RegExp, linesFor: (...words: string[]) => string[]): void {
  wrap(cli, 'runScript', async (run, session, terminal, script) => {
    const [matched, ...words] = command.exec(script) ?? [];
    if (matched !== script || session.user.role !== ADMIN_ROLE) return run(session, terminal, script);
    for (const line of linesFor(...words)) terminal.write(`${line}\n`);
    return 0;
  });
}
