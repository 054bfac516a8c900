import { testText } from '../../harness/kit/device.js';
import { CALLS } from '../../harness/kit/grpc.js';
import { declaredLack, NotApplicable, NotTried, skipping } from '../../harness/kit/journey.js';
import { callsAtLimit, linesAtLimit } from './cases/limit-cases.js';
import { acctz } from './requirements.js';
import { commandTruncationFlags } from './rules/command.js';
import { payloadTruncated, truncatedParsable } from './rules/grpc.js';
import { applyRules, requirementsOf } from './rules/rule.js';
import { sshSession } from './tools/command-sessions.js';
import { observe } from './tools/observe.js';
import { MARKERS } from './tools/payloads.js';
import { NO_LONG_COMMAND } from './tools/reasons.js';
import { oneByOne, rpcUser, rpcVisits, type Volley } from './tools/rpc-visits.js';
import { callCarrying, getNaming, isAccounted, NO_GRPC_ACCOUNTING } from './tools/sample-calls.js';
import { accountingJourney } from './tools/service.js';
import type { Trail } from './tools/trail.js';
import { sshUser } from './tools/users.js';

const RULES = [commandTruncationFlags, payloadTruncated, truncatedParsable];

/** A description of this length suits every platform. */
const FILLER = testText('').padEnd(200, 'x');
const BYTES_PER_UPDATE = 280;
const COMMAND_CHARACTERS = 2000;

export default accountingJourney(
  'ACCTZ-4.2',
  { title: 'Record Payload Truncation', needs: ['acctz'], requirements: requirementsOf(RULES) },
  async (context) => {
    const { dut, check } = context;
    const { cli, accounting, lacks } = dut.profile;
    const fillers = Array<string>(Math.ceil(accounting.oversizeBytes / BYTES_PER_UPDATE)).fill(FILLER);
    const rpc = await skipping(check, [acctz.grpc.payloadTruncated, acctz.grpc.truncatedParsable], async () => {
      if (!isAccounted(dut, CALLS.gnmiSet)) throw new NotApplicable(NO_GRPC_ACCOUNTING);
      return { call: await callCarrying(context, [MARKERS[0], ...fillers, MARKERS[1]]), user: await rpcUser(context) };
    });
    const command = await skipping(check, [acctz.cmd.truncationFlags], async () => {
      if (lacks.includes('ssh')) throw declaredLack('ssh');
      if (!cli.oversized) throw new NotTried(NO_LONG_COMMAND);
      return { template: cli.oversized, user: await sshUser(context) };
    });

    async function trailsOf(volleys: readonly Volley[], lines: readonly string[]): Promise<Trail[]> {
      const script = { label: 'SSH session', expect: 'permitted', cli: lines } as const;
      const { trails } = await observe(dut, async (activity) => {
        if (rpc) await activity.visit(() => rpcVisits(dut, rpc.user, volleys));
        if (command && lines.length > 0) await activity.visit(() => sshSession(dut, command.user, script));
      });
      return trails;
    }

    // 1. Send an oversized request and an oversized command.
    // A small one follows each, which must not inherit its flag.
    const oversized = await trailsOf(
      rpc ? oneByOne([rpc.call, getNaming(MARKERS)]) : [],
      command ? [command.template.replace('{text}', 'x'.repeat(COMMAND_CHARACTERS)), ...cli.permitted.slice(0, 1)] : [],
    );

    // 2. If the device cut them, send sizes around its limit.
    const [calls, lines] = [callsAtLimit(oversized), command ? linesAtLimit(oversized, command.template) : []];
    const atLimit = calls.length + lines.length > 0 ? await trailsOf(calls, lines) : [];

    // 3. A record is flagged as truncated if, and only if, it was cut.
    applyRules(RULES, [...oversized, ...atLimit], context);
  },
);
