import { accessSync, constants, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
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

  /** Fills a subfolder with small files that start with `heading`, and removes those that an earlier run left there. */
  replaceSet(name: string, heading: string, files: ReadonlyMap<string, string>): void {
    const folder = join(this.path, name);
    this.attempt(() => {
      mkdirSync(folder, { recursive: true });
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        const path = join(folder, entry.name);
        if (entry.isFile() && !files.has(entry.name) && readFileSync(path, 'utf8').startsWith(heading)) rmSync(path);
      }
      for (const [file, content] of files) writeAtomically(join(folder, file), content);
    });
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      throw new UsageError(`cannot write to ${this.path}: ${fileProblem(error)}. Choose another folder with --out.`);
    }
  }
}
