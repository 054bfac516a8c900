// What the importers share.
import { Document, Scalar, visit } from 'yaml';
import type { PlatformName } from '../../platforms/built-in/index.js';
import { UsageError } from '../../support/errors.js';
import type { Notes, Place } from './notes.js';

export type Duts = Record<string, object>;

export interface Job {
  /** From `--platform`. */
  platform: PlatformName | undefined;
  notes: Notes;
}

export function refusal({ path, line }: Place, problemAndCure: string): UsageError {
  return new UsageError(`${path}:${line}: ${problemAndCure}`);
}

/** A testbed would read `${` as the start of a variable. */
export function literal(text: string | undefined): string | undefined {
  return text?.replaceAll('${', '$$$${');
}

export function testbedText(duts: Duts): string {
  const document = new Document({ version: 1, duts }, { aliasDuplicateObjects: false });
  visit(document, {
    Scalar(_, scalar) {
      // Only inside quotes does a testbed take every character as meant.
      if (typeof scalar.value === 'string' && /[^ -~]/.test(scalar.value)) scalar.type = Scalar.QUOTE_DOUBLE;
    },
  });
  return document.toString({ lineWidth: 0 });
}
