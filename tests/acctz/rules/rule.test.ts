import { create } from '@bufbuild/protobuf';
import { expect, test } from 'vitest';
import { claimRecord } from '../../../harness/clients/privacy/records.js';
import { RecordResponseSchema } from '../../../proto/gen/gnsi/acctz_pb.js';
import { quotable } from './rule.js';

test("a finding quotes a record's words only once it is known to be the journey's", () => {
  const [record, text] = [create(RecordResponseSchema), 'ENABLE, command "a "quoted" secret"'];
  expect(quotable(record, text)).toBe("ENABLE, command <withheld: the record may be somebody else's>");
  claimRecord(record);
  expect(quotable(record, text)).toBe(text);
});
