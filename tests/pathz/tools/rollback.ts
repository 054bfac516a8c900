import { status } from '@grpc/grpc-js';
import { answerText, type AnyRotation } from '../../../harness/kit/grpc.js';
import { orSkip, Skip } from '../../../harness/kit/journey.js';
import { pathz } from '../requirements.js';
import { ACTIVE, type MarkedRules, type PathzFrame } from './frame.js';
import { activeState, isInSandbox, unseenUpload } from './instances.js';
import { patiently } from './patience.js';

/** An upload that is going to be abandoned. That nothing is left of it counts only if it was seen to be there. */
export class DoomedUpload {
  static async stage(frame: PathzFrame, policy: MarkedRules): Promise<DoomedUpload> {
    const before = await activeState(frame);
    const rotation = await frame.stageAsSetUp(policy);
    return new DoomedUpload(frame, policy, rotation, before, await isInSandbox(frame, policy));
  }

  private constructor(
    private readonly frame: PathzFrame,
    private readonly policy: MarkedRules,
    readonly rotation: AnyRotation,
    private readonly before: string,
    readonly wasSeen: boolean,
  ) {}

  /** Once the rotation has been abandoned. */
  async judgeRollback(ending: string): Promise<void> {
    const { frame, policy, before } = this;
    const { dut, check } = frame;
    const judge = (subject: string, actual: string, expected: string): boolean => {
      const row = check(pathz.rotate.rollback, `${subject}, after ${ending}`);
      if (actual !== expected || this.wasSeen) return row.holds(actual === expected, expected, actual);
      row.skip(unseenUpload(frame));
      return true;
    };

    // This also waits for the lock, so the device has made up its mind by the time ACTIVE is read.
    const refusal = await orSkip(
      patiently(
        dut,
        'a version that is free again',
        () => frame.offerAgain(policy),
        (answer) => answer?.code !== status.ALREADY_EXISTS,
      ),
    );
    if (!frame.blindness) {
      const now = await patiently(
        dut,
        'a rollback',
        () => activeState(frame),
        (state) => state === before,
      );
      if (!judge('ACTIVE', now, before)) return;
      // Get may show the earlier policy while the evaluator goes on with the upload.
      const decides = (): Promise<boolean> => frame.probesAs(policy, ACTIVE);
      if (!frame.lacks.probe && (await patiently(dut, 'a rollback by Probe', decides, (does) => !does)))
        return void judge('the rules by which Probe answers on ACTIVE', 'those of the upload', 'the earlier ones');
    } else if (await frame.reportsVersion(policy, ACTIVE)) {
      const stays = await dut.eventually(
        () => frame.reportsVersion(policy, ACTIVE),
        (isReported) => !isReported,
      );
      if (stays && !judge('the version of ACTIVE in telemetry', 'that of the upload', 'the earlier one')) return;
    }
    if (refusal instanceof Skip) throw refusal;
    judge('the same upload again', answerText(refusal), 'accepted');
  }
}
