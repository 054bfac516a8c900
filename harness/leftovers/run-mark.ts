// A thing on the device that tells runs on other machines that it is taken. It gives nobody any access.
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import type { Dut } from '../dut/dut.js';
import { accountPlan, Accounts } from '../operations/accounts.js';
import { Changes } from '../safety/changes.js';
import type { Journal } from '../safety/journal.js';
import { holdName } from '../safety/lock.js';
import { newRunName } from '../safety/runs.js';
import type { LeftBehind } from '../safety/undoing.js';
import { findMarks, type Mark } from './leftovers.js';
import { ifReadable } from './listings.js';

export class RunMark {
  readonly run = newRunName();
  private changes: Changes;
  private release: (() => void) | undefined;
  private readonly failedUndos: LeftBehind[] = [];

  /** `avoidsProfile` is for a device that has kept the profile of an earlier run. */
  constructor(
    private readonly journal: Journal,
    private readonly avoidsProfile = false,
  ) {
    this.changes = new Changes(journal);
  }

  /** An empty SSL profile or, failing that, an account whose password nobody knows. Resolves to all marks that show then. */
  async place(dut: Dut): Promise<Mark[]> {
    this.release ??= await holdName(this.run);
    let marks: Mark[] = [];
    for (const make of [this.addProfile, this.addAccount]) {
      const isMade = await ifReadable(dut, () => make(dut));
      if (isMade) marks = await findMarks(dut);
      if (marks.some(({ run }) => run === this.run)) break;
      // Nobody could see it, or it may have been made although it was refused.
      this.failedUndos.push(...(await this.changes.undo(dut)));
      this.changes = new Changes(this.journal);
    }
    return marks;
  }

  /** The mark was saved with the configuration, or was lost with it. */
  async outliveReboot(dut: Dut): Promise<void> {
    const { saveConfig } = dut.profile;
    if (!(await findMarks(dut)).some(({ run }) => run === this.run)) await this.place(dut);
    if (saveConfig.length > 0)
      this.changes.anticipate(
        { kind: 'saved-config', description: `${this.run} in the saved configuration`, undo: saveConfig },
        'last',
      );
  }

  async remove(dut: Dut): Promise<LeftBehind[]> {
    return [...this.failedUndos, ...(await this.changes.undo(dut))];
  }

  /** From here on, this machine takes whatever is left of the mark for that of a run that is over. */
  expire(): void {
    this.release?.();
  }

  private readonly addProfile = async (dut: Dut): Promise<boolean> => {
    if (this.avoidsProfile || !(await takesProfiles(dut))) return false;
    const { run: id } = this;
    await this.changes.make(
      { kind: 'run-mark', description: `SSL profile ${id}`, undo: [{ do: 'delete-ssl-profile', id }] },
      () => dut.call(Certz.method.addProfile, { sslProfileId: id }),
    );
    return true;
  };

  private readonly addAccount = async (dut: Dut): Promise<boolean> => {
    const { restricted, admin } = dut.profile.accounts;
    const recipe = restricted || admin;
    if (!recipe) return false;
    const values = { username: this.run, password: new Accounts(dut, this.changes).newPassword() };
    await this.changes.apply(dut, { ...accountPlan(dut, recipe, values), kind: 'run-mark' });
    return true;
  };
}

export async function takesProfiles({ profile, services }: Dut): Promise<boolean> {
  if (profile.lacks.includes('certz')) return false;
  return (await services.has(Certz.method.getProfileList)) && services.has(Certz.method.deleteProfile);
}
