import { AuthzDetail_AuthzStatus as AuthzStatus, type RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { nameIn } from '../../common/enums.js';
import { authzOf } from '../records.js';
import { acctz } from '../requirements.js';
import { stepsOf } from './actions.js';
import { expectAll, expectSome, fieldIs, fieldIsFilled, NO_RECORDS, rule } from './rule.js';

const NOTHING_DENIED =
  'the device was not seen to deny anything (profile.accounts.restricted, cli.denied and cli.denial)';

function authzStatusOf(record: RecordResponse): string {
  return nameIn(AuthzStatus, authzOf(record)?.status);
}

export const AUTHORIZATION_RULES = [
  rule(acctz.authz.permit, NO_RECORDS, (trails, check) => {
    for (const { action, records, subject } of stepsOf(trails, 'command', 'request', 'rpc')) {
      if (action.outcome === 'permitted') expectSome(check, subject, records, fieldIs('PERMIT', authzStatusOf));
    }
  }),

  rule(acctz.authz.deny, NOTHING_DENIED, (trails, check) => {
    for (const { records, subject } of stepsOf(trails, 'command', 'request', 'rpc').filter(
      ({ action }) => action.outcome === 'denied',
    )) {
      if (records.length === 0) check(subject).holds(false, 'DENY', 'no record');
      else expectSome(check, subject, records, fieldIs('DENY', authzStatusOf));
    }
  }),

  rule(acctz.authz.detail, 'no record has authz.status DENY or ERROR', (trails, check) => {
    for (const { records, subject } of stepsOf(trails, 'command', 'request', 'rpc')) {
      const refusals = records.filter((record) => ['DENY', 'ERROR'].includes(authzStatusOf(record)));
      expectAll(
        check,
        subject,
        refusals,
        fieldIsFilled('detail', (record) => authzOf(record)?.detail),
      );
    }
  }),
];
