import { toBinary } from '@bufbuild/protobuf';
import { setPassword } from '../../harness/dut/credentialz.js';
import { SECOND } from '../../harness/support/time.js';
import { RecordResponseSchema, type RecordResponse } from '../../proto/gen/gnsi/acctz_pb.js';
import { Activity } from './activity.js';
import { Collector } from './collector.js';
import { grpcOf, stampOf } from './records.js';
import { acctz } from './requirements.js';
import { accountingJourney } from './service.js';

const { redaction } = acctz.grpc;

export default accountingJourney(
  'ACCTZ-X5',
  { title: 'Secrets in payloads', needs: ['acctz', 'credentialz'], requirements: [redaction] },
  async ({ dut, accounts, check }) => {
    const username = await accounts.createBare();
    const password = accounts.newPassword();
    const shows = (record: RecordResponse, text: string): boolean =>
      Buffer.from(toBinary(RecordResponseSchema, record)).includes(text);
    const isRotation = (record: RecordResponse): boolean =>
      grpcOf(record)?.rpcName.endsWith('RotateAccountCredentials') ?? false;
    const activity = await Activity.begin(dut);
    const { start } = activity;
    const collector = new Collector(dut, start, {
      start,
      concerns: (record) => isRotation(record) || shows(record, password),
    });

    const before = await activity.now();
    await setPassword(dut, username, password);
    // Earlier rotations may be replayed, and a payload that is left out does not name the account.
    const isOurs = (record: RecordResponse): boolean =>
      shows(record, username) || (!grpcOf(record)?.payload.case && stampOf(record) >= before - SECOND);
    await collector.until(() => collector.records.some(isOurs), dut.deadlines.records);

    if (collector.records.some((record) => shows(record, password)))
      check(redaction).observe('the password shows in a record');
    else if (collector.records.some(isOurs))
      check(redaction).observe('the password shows in no record of the rotation');
    else check(redaction).skip('the rotation was not recorded');
  },
);
