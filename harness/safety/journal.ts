import { rmSync } from 'node:fs';
import { CannotJudge } from '../support/errors.js';
import { fileProblem, writeAtomically } from '../support/files.js';
import { STATE_DIR_VARIABLE } from './state-files.js';
import type { Step } from './steps.js';

export const JOURNAL_VERSION = 1;

export interface Change {
  /** What would be left on the device, such as "account gnsi1a2b". */
  description: string;
  /** Must be harmless if the change was never made, or was undone already. Absent if there is no way back. */
  undo?: Step[];
}

/** The changes on a device that have not been undone, oldest first. The file exists only while there are any. */
export class Journal {
  /** Without a path it is kept in memory, which suits a device that does not outlive the run. */
  constructor(
    readonly path?: string,
    public changes: readonly Change[] = [],
  ) {}

  add(change: Change): void {
    this.save([...this.changes, change]);
  }

  remove(change: Change): void {
    this.save(this.changes.filter((other) => other !== change));
  }

  private save(changes: readonly Change[]): void {
    const { path } = this;
    try {
      if (path && changes.length === 0) rmSync(path, { force: true });
      else if (path)
        writeAtomically(path, `${JSON.stringify({ formatVersion: JOURNAL_VERSION, changes }, null, 2)}\n`, {
          ownerOnly: true,
        });
    } catch (error) {
      throw new CannotJudge(
        `cannot write the restore journal ${path ?? ''}: ${fileProblem(error)}. Set ${STATE_DIR_VARIABLE} to a writable folder`,
      );
    }
    this.changes = changes;
  }
}
