import { CALLS } from '../../harness/dut/harmless-calls.js';
import { skipping } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { NotTried } from '../../harness/support/errors.js';
import { sshSession } from './command-sessions.js';
import { judgeRecords } from './observe.js';
import { MARKERS } from './payloads.js';
import { acctz } from './requirements.js';
import { descriptionSet, isAccounted, newRpcAdmin, NO_GRPC_ACCOUNTING, rpcVisit } from './rpc-visits.js';
import { commandTruncationFlags } from './rules/command.js';
import { payloadTruncated, truncatedParsable } from './rules/grpc.js';
import { requirementsOf } from './rules/rule.js';

const RULES = [commandTruncationFlags, payloadTruncated, truncatedParsable];

/** A description of this length suits every platform. */
const FILLER = 'x'.repeat(200);
const BYTES_PER_UPDATE = 280;
const COMMAND_CHARACTERS = 2000;

export default journey(
  'ACCTZ-4.2',
  { title: 'Record Payload Truncation', needs: ['acctz'], requirements: requirementsOf(RULES) },
  async (context) => {
    const { dut, accounts, check } = context;
    const { cli, accounting, lacks } = dut.profile;
    const fillers = Array<string>(Math.ceil(accounting.oversizeBytes / BYTES_PER_UPDATE)).fill(FILLER);
    const set = await skipping(check, [acctz.grpc.payloadTruncated, acctz.grpc.truncatedParsable], () => {
      if (!isAccounted(dut, CALLS.gnmiSet)) throw new NotTried(NO_GRPC_ACCOUNTING);
      return descriptionSet(context, [MARKERS[0], ...fillers, MARKERS[1]]);
    });
    const caller = set && (await newRpcAdmin(context));
    const account = cli.oversized && !lacks.includes('ssh') && (await accounts.obtain());
    if (!account)
      check(acctz.cmd.truncationFlags).skip(
        'the profile gives no command that can be made long (profile.cli.oversized)',
      );

    await judgeRecords(context, RULES, async (activity) => {
      if (caller) await activity.visit(() => rpcVisit(dut, caller, set));
      if (!account || !cli.oversized) return;
      const line = cli.oversized.replace('{text}', 'x'.repeat(COMMAND_CHARACTERS));
      await activity.visit(() => sshSession(dut, account, { label: 'SSH session', expect: 'permitted', cli: [line] }));
    });
  },
);
