// No leaf shows whether HIBA is on, so logins have to.
import { carryOut, showHibaBy, sshServerUndo, type Change, type HibaStep } from '../../../harness/kit/changes.js';
import type { JourneyContext } from '../../../harness/kit/journey.js';
import { credentialz } from '../requirements.js';
import type { HostChange, ToolWitness } from './host-changes.js';
import { orTrouble, type Lapse } from './host-watch.js';
import type { Authority } from './keys.js';
import { comesToAdmit } from './logins.js';

const LEFT_OFF: Change = { kind: 'host-keys', description: 'HIBA is off, and may have been on before' };

export class ToolWatch {
  private readonly step: HibaStep = { do: 'hiba-off' };
  private entry: Change | undefined;
  /** Whether the journey found HIBA off. If not, it may be the operator who has it on. */
  private wasOff: boolean | undefined;
  private staged: ToolWitness | undefined;
  private isFinalized = false;

  /** `trusting` does the work while that CA is trusted. */
  constructor(
    private readonly context: JourneyContext,
    private readonly trusting: <T>(ca: Authority, work: () => Promise<T>) => Promise<T>,
  ) {}

  /** The witness's CA has to be trusted. */
  async beforeRequest({ hiba }: HostChange): Promise<void> {
    if (!hiba?.isOn || this.isFinalized) return;
    this.wasOff ??= await comesToAdmit(this.context.dut, hiba.witness.withoutGrant);
    if (!this.wasOff) return;
    this.journal('ssh-server');
    this.staged = hiba.witness;
  }

  beforeFinalize(accepted: readonly HostChange[]): void {
    for (const { hiba } of accepted) {
      if (!hiba?.isOn) continue;
      this.journal('host-keys');
      showHibaBy(this.step, hiba.witness.byGrant);
      if (!this.wasOff) this.context.changes.anticipate(LEFT_OFF);
      [this.isFinalized, this.staged] = [true, undefined];
    }
  }

  /** Turns HIBA off if it has stayed on. Where that cannot be seen, the journal does so at the journey's end. */
  async afterCancel(): Promise<Lapse[]> {
    const { dut, changes } = this.context;
    const { staged: witness, entry } = this;
    this.staged = undefined;
    if (!witness || !entry) return [];
    const look = async (): Promise<string | undefined> =>
      (await this.trusting(witness.ca, () => comesToAdmit(dut, witness.withoutGrant)))
        ? undefined
        : 'a certificate without a grant is still refused';
    const seen = await orTrouble(look());
    if (seen instanceof Error) return [];
    const failure = seen && (await orTrouble(carryOut(dut, { ...sshServerUndo(dut, this.step), look })));
    if (failure instanceof Error) {
      const undo = [this.step, { do: 'ssh-not-rolled-back' as const, seen: failure.message }];
      changes.replace(entry, { ...entry, description: 'HIBA may still be on', undo });
    } else changes.noteGone(entry);
    this.entry = undefined;
    return seen
      ? [{ row: credentialz.rotate.settingsRollback, subject: 'the principal tool', seen, missesRow: true }]
      : [];
  }

  private journal(kind: Change['kind']): void {
    if (this.entry) return;
    this.entry = { kind, description: 'HIBA is on', undo: [this.step] };
    this.context.changes.anticipate(this.entry);
  }
}
