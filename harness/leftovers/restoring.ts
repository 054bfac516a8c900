// What `restore` does on one device: it works off the journal, and then removes what no journal knows of.
import { admissionOf } from '../dut/admission.js';
import type { Dut } from '../dut/dut.js';
import { Journal } from '../safety/journal.js';
import { stateOfRun } from '../safety/runs.js';
import { undoEntries, urgencyOf, type Outcome } from '../safety/undoing.js';
import { CannotJudge } from '../support/errors.js';
import { findLeftovers, findMarks, isAmong, type Mark } from './leftovers.js';
import { takenText } from './wording.js';

export interface Restoration {
  outcomes: Outcome[];
  /** What the operator still has to do. */
  advice: string[];
  /** Why the device could not be searched, if it could not. */
  unsearched?: string;
}

/** Each handle from `open` has learnt nothing yet. With `force`, a run that cannot be shown to be going is taken to be over. */
export async function restoreDevice(open: () => Dut, journal: Journal, force: boolean): Promise<Restoration> {
  let dut = open();
  const journalled = journal.entries;
  const requireOver = async (marks: readonly Mark[]): Promise<void> => {
    for (const mark of marks) {
      const state = await stateOfRun(mark.run);
      if (state === 'going' || (state === 'unknown' && !force && !isAmong(journalled, mark)))
        throw new CannotJudge(takenText(mark.run, state));
    }
  };

  // Once the device has answered, an undo waits out a restart of its server. If it has not, each undo says why.
  let admission = await admissionOf(dut);
  if (admission === 'admitted' && journalled.length > 0) await requireOver(await findMarks(dut));
  const outcomes = await undoEntries(
    dut,
    journal,
    journalled.filter((entry) => urgencyOf(entry) > 0),
  );
  if (outcomes.length > 0) {
    // Those may have kept the suite out, so what it has learnt of the device's gNMI no longer holds.
    dut = open();
    admission = await admissionOf(dut);
  }
  outcomes.push(
    ...(await undoEntries(
      dut,
      journal,
      journalled.filter((entry) => urgencyOf(entry) === 0),
    )),
  );

  const grpc = admission === 'admitted';
  // A password that gRPC has refused would count towards a lockout over SSH.
  const { marks, material } = await findLeftovers(dut, { grpc, netconf: admission !== 'refused' });
  await requireOver(marks);
  const failed = outcomes.filter(({ fate }) => fate === 'failed');
  const found = [...marks, ...material].filter((item) => !isAmong(failed, item));
  const removed = await undoEntries(
    dut,
    new Journal(),
    found.filter(({ undo }) => undo),
  );
  const beyondReach = found.flatMap(({ description, undo, advice }): Outcome[] =>
    undo ? [] : [{ description, fate: 'failed', why: `only its journal knows what was there before. ${advice ?? ''}` }],
  );
  return {
    outcomes: [...outcomes, ...removed, ...beyondReach],
    advice: found.flatMap(({ description, undo, advice }) => (undo && advice ? `${description}: ${advice}` : [])),
    ...(!grpc && { unsearched: 'it does not admit the testbed over gRPC. "gnsi-conformance doctor TESTBED" says why' }),
  };
}
