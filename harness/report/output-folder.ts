import { accessSync, constants, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../support/errors.js';
import { fileProblem, writeAtomically } from '../support/files.js';

/** Checked when it is made, so that a long run does not end with nowhere to write. */
export class OutputFolder {
  constructor(private readonly path: string) {
    this.attempt(() => {
      mkdirSync(path, { recursive: true });
      accessSync(path, constants.W_OK);
    });
  }

  /** Returns the file's path. */
  write(name: string, content: string | object): string {
    const path = join(this.path, name);
    this.attempt(() =>
      writeAtomically(path, typeof content === 'string' ? content : `${JSON.stringify(content, null, 2)}\n`),
    );
    return path;
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      throw new UsageError(`cannot write to ${this.path}: ${fileProblem(error)}. Choose another folder with --out.`);
    }
  }
}
