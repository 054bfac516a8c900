import { existsSync, readFileSync } from 'node:fs';
import { publicLine } from '../pki/ssh-keys.js';
import { writeAtomically } from '../support/files.js';

const MAX_KEPT = 256;

/** Public host keys and certificates that the suite itself put on a device. It trusts them beside the testbed's. */
export class InstalledHostKeys {
  private provisional: string[] = [];
  private kept: string[];

  /** Without a path none outlives the run. */
  constructor(private readonly path?: string) {
    this.kept = path && existsSync(path) ? readFileSync(path, 'utf8').split('\n').filter(Boolean) : [];
  }

  /** Those most likely to be in use come first. */
  get lines(): string[] {
    return [...this.kept, ...this.provisional];
  }

  has(blob: Buffer): boolean {
    return this.lines.includes(publicLine(blob));
  }

  /** For the length of this run. */
  trust(blobs: readonly Buffer[]): void {
    this.provisional = [...blobs.map(publicLine), ...this.provisional];
  }

  /** For later runs too. Call it before the keys are finalized. */
  keep(blobs: readonly Buffer[]): void {
    if (blobs.length === 0) return;
    this.kept = [...new Set([...blobs.map(publicLine), ...this.kept])].slice(0, MAX_KEPT);
    if (this.path) writeAtomically(this.path, `${this.kept.join('\n')}\n`, { ownerOnly: true });
  }
}
