// All that the suite has committed to the SSH server, with the probes that show each part.
import type { Dut } from '../../../harness/kit/device.js';
import { Skip } from '../../../harness/kit/journey.js';
import type { TableCell } from '../../common/table.js';
import type { Labelled } from './account-changes.js';
import { SSH_SERVER } from './host-changes.js';
import { isRight, leafProbes, type Probe } from './probes.js';
import { readLabels, shownLabels } from './telemetry.js';

export type Part = 'CAs' | 'host keys' | 'methods' | 'GLOME' | 'account';

const LEAVES: Partial<Record<Part, string[]>> = {
  CAs: [`${SSH_SERVER}/active-trusted-user-ca-keys`],
  'host keys': [`${SSH_SERVER}/active-host-key`, `${SSH_SERVER}/active-host-certificate`],
};

export class HostState {
  private readonly effects = new Map<Part, Probe[]>();
  private readonly labels = new Map<Part, Probe[]>();
  /** The parts whose effect has been found gone. */
  readonly disturbed = new Set<Part>();
  /** Why some leaves are not compared. */
  unlabelled: Skip | undefined;

  constructor(private readonly dut: Dut) {}

  /** Its leaves are read once they show the change. */
  async note(part: Part, effects: Probe[], change?: Labelled): Promise<void> {
    const { dut } = this;
    this.effects.set(part, effects);
    this.labels.delete(part);
    if (!change || this.unlabelled) return;
    const shown = await shownLabels(dut, change);
    if (shown instanceof Skip) {
      this.unlabelled = shown;
      return;
    }
    const readings = await Promise.all((LEAVES[part] ?? [change.leaf]).map((leaf) => readLabels(dut, leaf)));
    this.labels.set(part, leafProbes(dut, part === 'account' ? 'the account' : 'the host', readings.flat()));
  }

  effectsOf(isWanted: (part: Part) => boolean): Probe[] {
    return [...this.effects].flatMap(([part, probes]) => (isWanted(part) ? probes : []));
  }

  leavesOf(isWanted: (part: Part) => boolean): Probe[] {
    return [...this.labels].flatMap(([part, probes]) => (isWanted(part) ? probes : []));
  }

  /** For what has been found disturbed, and would only be found so again. */
  dropWrong(cells: readonly TableCell[]): void {
    const wrong = cells.filter((cell) => !isRight(cell)).map(({ name }) => name);
    for (const [part, own] of this.effects) if (own.some(({ name }) => wrong.includes(name))) this.disturbed.add(part);
    for (const table of [this.effects, this.labels])
      for (const [part, own] of table)
        table.set(
          part,
          own.filter(({ name }) => !wrong.includes(name)),
        );
  }
}
