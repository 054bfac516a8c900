import { toBinary } from '@bufbuild/protobuf';
import { skipping } from '../../harness/kit/journey.js';
import { RecordResponseSchema, type RecordResponse } from '../../proto/gen/gnsi/acctz_pb.js';
import { SECRET_CASES } from './cases/secret-cases.js';
import { acctz } from './requirements.js';
import { whyNoRecords } from './rules/absence.js';
import { authzPermit } from './rules/authorization.js';
import { GRPC_RULES } from './rules/grpc.js';
import { applyRules, requirementsOf } from './rules/rule.js';
import { streamMessages } from './rules/streams.js';
import { identity } from './rules/user.js';
import { observe } from './tools/observe.js';
import { requireAccountedGnsi, requireService, visitRotating } from './tools/rotation-visits.js';
import { accountingJourney } from './tools/service.js';
import { actionRecords } from './tools/trail.js';

const { redaction, recorded } = acctz.grpc;
const RULES = [...GRPC_RULES, streamMessages, authzPermit, identity];

export default accountingJourney(
  'ACCTZ-X5',
  { title: 'Secrets in payloads', needs: ['acctz'], requirements: [redaction, ...requirementsOf(RULES)] },
  async (context) => {
    const { dut, check } = context;
    requireAccountedGnsi(dut);
    const sent: { name: string; secrets: Record<string, string> }[] = [];
    const { live, collected, trails } = await observe(dut, async (activity) => {
      for (const { name, service, prepare } of SECRET_CASES) {
        await skipping(check, [recorded, redaction], async () => {
          await requireService(dut, service);
          const { secrets, rotate } = await prepare(context);
          await activity.moveOn();
          await visitRotating(activity, name, rotate);
          sent.push({ name, secrets });
        });
      }
    });
    applyRules(RULES, trails, context);

    const records = [...live.records, ...collected.records].map(bytesOf);
    for (const { name, secrets } of sent) {
      const own = trails.filter(({ visit }) => visit.label.endsWith(name));
      for (const [what, secret] of Object.entries(secrets)) {
        if (records.some((bytes) => shows(bytes, secret))) check(redaction, what).observe('it shows in a record');
        else if (own.flatMap(actionRecords).length > 0) check(redaction, what).observe('it shows in no record');
        else check(redaction, what).skip(whyNoRecords(own, dut));
      }
    }
  },
);

function bytesOf(record: RecordResponse): Buffer {
  return Buffer.from(toBinary(RecordResponseSchema, record));
}

/** Text in JSON form has line ends escaped, and bytes fields in base64. */
function shows(record: Buffer, secret: string): boolean {
  const forms = [secret, JSON.stringify(secret).slice(1, -1), Buffer.from(secret).toString('base64')];
  return forms.some((form) => record.includes(form));
}
