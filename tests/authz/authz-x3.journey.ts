import { status } from '@grpc/grpc-js';
import { TEST_NAMES } from '../../harness/kit/device.js';
import { answerText, CALLS } from '../../harness/kit/grpc.js';
import { journey, orSkip, restingOn, Skip, Unmet } from '../../harness/kit/journey.js';
import { installedPolicy } from '../../harness/kit/policies.js';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import { labelled } from '../common/policy-frame.js';
import { judgeTable, type TableCell } from '../common/table.js';
import { policiesOn } from './cases/malformed-cases.js';
import { authz } from './requirements.js';
import { AuthzFrame } from './tools/frame.js';
import { permitted, ruleFor } from './tools/policies.js';

const { malformed, policyName, unknownMember, uniqueNames, headerKeys, emptyMembers } = authz.validate;
const ROWS = [malformed, policyName, unknownMember, uniqueNames, headerKeys, emptyMembers];

export default journey(
  'Authz-X3',
  { title: 'Malformed policies', needs: ['authz'], requirements: ROWS },
  async (context) => {
    const { dut, check } = context;
    const frame = await AuthzFrame.bare(context);
    const { valid, flawed } = policiesOn(
      frame.documentWith(ruleFor('admin', CALLS.gnmiGet.rpc)),
      TEST_NAMES.version.next(),
    );
    const cell = permitted('nobody', CALLS.gnmiGet);
    async function state(): Promise<string> {
      const version =
        frame.saved !== 'unread' && `version "${(await installedPolicy(dut, frame.service))?.version ?? ''}"`;
      return [version, frame.hasProbe && `Probe permits: ${await frame.permits(cell)}`].filter(Boolean).join(', ');
    }
    const before = await state();
    const stateOnceSettled = (): Promise<string> => dut.eventually(state, (now) => now === before);

    // The control: the same policy without the flaw is taken.
    await (await frame.stageAsSetUp(labelled(valid))).abandon();
    let cannotTell: Skip | false =
      before === ''
        ? await dut.services.lackOf(Authz.method.get)
        : (await stateOnceSettled()) !== before &&
          new Unmet(authz.rotate.rollbackOnBreak, {
            subject: 'a cancelled upload',
            expected: 'rolled back',
            actual: 'it stays',
          });

    for (const row of ROWS) {
      const cells: TableCell[] = [];
      const skips = new Map<string, Skip>();
      for (const { name, text, isSweeping } of flawed.filter((one) => one.row === row)) {
        const answer =
          isSweeping && cannotTell instanceof Unmet ? cannotTell : await orSkip(frame.offer(labelled(text)));
        if (answer instanceof Skip) {
          skips.set(answer.message, answer);
          continue;
        }
        const held = answer !== undefined && answer.code !== status.OK;
        cells.push({ name, expected: 'rejected', actual: answerText(answer), held });
        if (!held) continue;
        if (cannotTell) skips.set(cannotTell.message, cannotTell);
        else if (!check(row, `the previous policy, after ${name}`).equal(await stateOnceSettled(), before))
          cannotTell = restingOn(row, 'a rejected upload has changed the policy');
      }
      if (cells.length > 0) judgeTable(check, row, 'an invalid policy', cells);
      for (const skip of skips.values()) check(row).skip(skip);
    }
  },
);
