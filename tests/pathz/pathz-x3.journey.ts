import { keysOf, type Tree } from '../../harness/kit/gnmi.js';
import { journey, Skip } from '../../harness/kit/journey.js';
import type { Mode } from '../../proto/gen/gnsi/pathz_pb.js';
import { interfacePath, twoInterfaces } from '../common/interfaces.js';
import { pathz } from './requirements.js';
import { expectNotWritten, judgeObstacles, judgeRole, judgeWriter, reads, rejectionRows } from './tools/enforcement.js';
import { PathzFrame } from './tools/frame.js';
import { describeAnswer, isServed } from './tools/gnmi-calls.js';
import { attempted } from './tools/own-reads.js';
import { deny, describeRules, permit, READ, WRITE, type PathRules } from './tools/policies.js';
import { borrowedDescriptions } from './tools/ports.js';
import { RealCalls } from './tools/real-calls.js';

const { enforce } = pathz;

const ALL = '/interfaces/interface';

export default journey(
  'Pathz-X3',
  {
    title: 'Partial access',
    needs: ['pathz'],
    allow: ['policies'],
    requirements: [enforce.read, enforce.readRejected, enforce.write],
  },
  async (context) => {
    const { dut, check } = context;
    rejectionRows(dut, check);
    const frame = await PathzFrame.open(context);
    frame.requireLeaveToFinalize();
    const ports = await attempted(twoInterfaces(dut));
    if (ports instanceof Skip) throw ports;
    const [port1, port2] = ports;
    const leaves = await borrowedDescriptions(frame);
    const calls = await RealCalls.open(frame);
    judgeObstacles(frame, calls);
    const allButFirst = (mode: Mode): PathRules => ({
      rules: [permit({ user: 'broad' }, mode, ALL), deny({ user: 'broad' }, mode, interfacePath(port1))],
    });

    if (leaves instanceof Skip) check(enforce.write).skip(leaves);
    else if (await judgeWriter(calls, 'broad', allButFirst(WRITE), leaves)) {
      const subject = `a denied leaf beside a permitted one under ${describeRules(allButFirst(WRITE))}`;
      await expectNotWritten(calls, subject, { leaf: leaves[0], text: 'denied' }, { leaf: leaves[1], text: 'beside' });
    }

    const wholeList = reads(calls, ALL, { isPermitted: true });
    const broadReads = [...wholeList, ...reads(calls, interfacePath(port1), { isPermitted: false })];
    if (await judgeRole(calls, 'broad', allButFirst(READ), broadReads)) {
      for (const { call } of wholeList) {
        const answer = await calls.caller.make(call);
        const names = isServed(answer) ? keysOf(answer, 'name') : [];
        check(enforce.read, `${call.method} of all interfaces under ${describeRules(allButFirst(READ))}`).holds(
          names.includes(port2) && !names.includes(port1),
          `${port2}, and not ${port1}`,
          names.join(', ') || describeAnswer(call, answer),
        );
      }
    }

    const holdsDenied = (data: Tree): boolean => keysOf(data, 'name').some((name) => name !== port2);
    await judgeRole(calls, 'narrow', { rules: [permit({ user: 'narrow' }, READ, interfacePath(port2))] }, [
      ...reads(calls, interfacePath(port2), { isPermitted: true }),
      ...reads(calls, interfacePath(port1), { isPermitted: false }),
      ...reads(calls, ALL, { isPermitted: false, holdsDenied }),
    ]);
  },
);
