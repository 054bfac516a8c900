import { READ_RPCS } from '../../harness/kit/gnmi.js';
import { journey, Skip } from '../../harness/kit/journey.js';
import { interfacePath, twoInterfaces } from '../common/interfaces.js';
import { pathz } from './requirements.js';
import { PathzFrame } from './tools/frame.js';
import { isServed, reading, setting } from './tools/gnmi-calls.js';
import { liveContests } from './tools/live-contests.js';
import { judgeContest, judgeEmptyPolicy } from './tools/live-match.js';
import { attempted } from './tools/own-reads.js';
import { borrowedDescriptions } from './tools/ports.js';
import { RealCalls } from './tools/real-calls.js';

const { match, enforce } = pathz;

export default journey(
  'Pathz-X11',
  {
    title: 'Best match in force',
    needs: ['pathz'],
    allow: ['policies'],
    requirements: [
      match.longestPath,
      match.definiteKeys,
      match.userOverGroup,
      match.denyOnTie,
      match.implicitDeny,
      enforce.read,
      enforce.write,
    ],
  },
  async (context) => {
    const { dut, check } = context;
    const frame = await PathzFrame.open(context);
    frame.requireLeaveToFinalize();
    const ports = await attempted(twoInterfaces(dut));
    if (ports instanceof Skip) throw ports;
    const leaves = await borrowedDescriptions(frame);
    const calls = await RealCalls.open(frame);
    for (const [method, obstacle] of Object.entries(calls.obstacles))
      check(method === 'Set' ? enforce.write : enforce.read, method).skip(obstacle);
    if (leaves instanceof Skip) check(enforce.write).skip(leaves);

    const candidates = [
      ...READ_RPCS.flatMap((rpc) => ports.map((port) => reading(rpc, `${interfacePath(port)}/config`))),
      ...(leaves instanceof Skip ? [] : leaves.map((leaf) => setting({ leaf, text: 'control' }))),
    ];
    const calibrated = await calls.calibrate(candidates.filter(({ method }) => !calls.obstacles[method]));
    const served = calibrated.filter(({ permitted }) => isServed(permitted));
    let failure: Skip | undefined;
    for (const contest of liveContests(ports)) {
      failure ??= await judgeContest(calls, contest, ports, served);
      if (failure) check(contest.row).skip(failure);
    }
    for (const row of [enforce.read, enforce.write])
      check(row).otherwiseSkip(failure ?? 'no such call on an interface works even under a policy that permits it');
    await judgeEmptyPolicy(frame);
  },
);
