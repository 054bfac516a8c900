import { existsSync, readFileSync } from 'node:fs';
import { publicLine } from '../pki/ssh-keys.js';
import { writeAtomically } from '../support/files.js';

const MAX_KEYS = 64;

/** Public host keys that the suite itself put on a device. Later journeys and runs trust them beside the testbed's. */
export class InstalledHostKeys {
  lines: readonly string[];

  /** Without a path they are kept for this run only. */
  constructor(private readonly path?: string) {
    this.lines = path && existsSync(path) ? readFileSync(path, 'utf8').split('\n').filter(Boolean) : [];
  }

  add(blob: Buffer): void {
    this.lines = [...this.lines, publicLine(blob)].slice(-MAX_KEYS);
    if (this.path) writeAtomically(this.path, `${this.lines.join('\n')}\n`, { ownerOnly: true });
  }
}
