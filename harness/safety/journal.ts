import { existsSync, rmSync } from 'node:fs';
import * as z from 'zod';
import { CannotJudge } from '../support/errors.js';
import { fileProblem, readText, writeAtomically } from '../support/files.js';
import { STATE_DIR_VARIABLE } from './state-files.js';
import { journalStepSchema, type Step } from './steps.js';

const JOURNAL_VERSION = 1;

export interface Entry {
  /** What would be left on the device, such as "account gnsi1a2b". */
  description: string;
  /** Must be harmless if the change was never made, or was undone already. Absent if there is no way back. */
  undo?: Step[];
}

const MAX_JOURNAL_BYTES = 256 * 2 ** 20;

const journalSchema = z.object({
  formatVersion: z.literal(JOURNAL_VERSION),
  changes: z.array(z.object({ description: z.string(), undo: z.array(journalStepSchema).optional() })),
});

/** The changes on a device that have not been undone, oldest first. The file exists only while there are any. */
export class Journal {
  /** With whatever an earlier run left in the file. */
  static open(path: string): Journal {
    if (!existsSync(path)) return new Journal(path);
    const text = readText(path, MAX_JOURNAL_BYTES);
    try {
      return new Journal(path, journalSchema.parse(JSON.parse(text)).changes);
    } catch {
      const cure = 'Use the release that wrote it, or undo what it lists by hand and delete it';
      throw new CannotJudge(`the restore journal ${path} is damaged, or not in format ${JOURNAL_VERSION}. ${cure}`);
    }
  }

  /** Without a path it is kept in memory, which suits a device that does not outlive the run. */
  constructor(
    readonly path?: string,
    public entries: readonly Entry[] = [],
  ) {}

  add(entry: Entry, undone?: 'last'): void {
    this.save(undone ? [entry, ...this.entries] : [...this.entries, entry]);
  }

  remove(entry: Entry): void {
    this.save(this.entries.filter((other) => other !== entry));
  }

  /** Without an argument, for an entry that has been amended. */
  save(changes = this.entries): void {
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
    this.entries = changes;
  }
}
