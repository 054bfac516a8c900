import { journey, Skip } from '../../harness/kit/journey.js';
import { descriptionPath } from '../common/interfaces.js';
import { pathz } from './requirements.js';
import { judgeProbes } from './tools/best-match.js';
import { judgeCounters } from './tools/counters.js';
import { judgeObstacles, judgeRole, judgeWriter, rejectionRows } from './tools/enforcement.js';
import { PathzFrame } from './tools/frame.js';
import { idleSet } from './tools/gnmi-calls.js';
import { attempted } from './tools/own-reads.js';
import { basePolicy, HOSTNAME, READ, WRITE } from './tools/policies.js';
import { borrowedDescriptions, portsOf } from './tools/ports.js';
import { RealCalls } from './tools/real-calls.js';

const { match, enforce, telemetry } = pathz;

export default journey(
  'Pathz-2',
  {
    title: 'Enforcement',
    needs: ['pathz'],
    allow: ['policies'],
    requirements: [
      match.implicitDeny,
      match.definiteKeys,
      enforce.write,
      enforce.read,
      enforce.readRejected,
      enforce.noRuleDenied,
      telemetry.counters,
      telemetry.otherCounters,
      telemetry.implicitDenyCounted,
    ],
  },
  async (context) => {
    const { dut, check } = context;
    rejectionRows(dut, check);
    const { names } = await portsOf(dut);
    const [port1, port2] = names;
    const frame = await PathzFrame.open(context);
    frame.requireLeaveToFinalize();
    const leaves = await borrowedDescriptions(frame);
    const hostnameSet = await attempted(idleSet(frame, HOSTNAME));
    const calls = await RealCalls.open(frame);
    const rules = basePolicy('reader', 'admin-1', port1);

    // 1. Finalize the base policy, and ask Probe about the calls that follow.
    if (!frame.lacks.probe) {
      await frame.establish(frame.policyOf(rules));
      await judgeProbes(frame, rules, [
        ...[READ, WRITE].map((mode) => ({
          row: match.implicitDeny,
          user: 'outsider',
          mode,
          path: HOSTNAME,
          isPermitted: false,
        })),
        ...names.map((port) => ({
          row: match.definiteKeys,
          user: 'admin-1',
          mode: WRITE,
          path: descriptionPath(port),
          isPermitted: port === port2,
        })),
      ]);
    }

    // 2. The reader may read, and may not set the hostname.
    judgeObstacles(frame, calls);
    const plainReads = calls.telling.filter(({ mode }) => mode === READ).map((call) => ({ call, isPermitted: true }));
    const systemWrites = hostnameSet instanceof Skip ? [] : [{ call: hostnameSet, isPermitted: false }];
    await judgeRole(calls, 'reader', rules, [...plainReads, ...systemWrites]);

    // 3. A user whom no rule names may do neither.
    const outsider = { isPermitted: false, shows: match.implicitDeny, hasNoRule: true };
    await judgeRole(
      calls,
      'outsider',
      rules,
      calls.telling.map((call) => ({ ...outsider, call })),
    );

    // 4. The admin may set the description of port 2, and not that of port 1.
    if (leaves instanceof Skip) check(enforce.write, 'a Set on an interface').skip(leaves);
    else await judgeWriter(calls, 'admin-1', rules, leaves, match.definiteKeys);

    const untold = leaves instanceof Skip ? leaves : calls.obstacles.Set;
    if (untold) check(match.definiteKeys).otherwiseSkip(untold);
    for (const row of [match.implicitDeny, enforce.noRuleDenied])
      if (calls.obstacles.Get) check(row).otherwiseSkip(calls.obstacles.Get);

    // 5. The counters follow permitted and denied calls.
    await judgeCounters(calls);
  },
);
