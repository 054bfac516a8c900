import type { RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { acctz } from '../requirements.js';
import { lineOf } from '../tools/records.js';
import { stepsOf } from './actions.js';
import { namesService } from './refusal.js';
import { expectSome, fieldIs, rule } from './rule.js';
import { statusOf } from './session.js';
import { authnStatusOf } from './user.js';

const stateOf = (record: RecordResponse): string => `${statusOf(record)} with ${authnStatusOf(record)}`;

export const enableRefused = rule(
  acctz.enable.refused,
  'the wrong secret was not seen to be refused',
  (trails, check) => {
    for (const { records, subject } of stepsOf(trails, 'enable').filter(({ action }) => action.outcome === 'denied')) {
      if (records.length === 0) check(subject).holds(false, 'ENABLE with FAIL', 'no record');
      expectSome(check, subject, records, fieldIs('ENABLE with FAIL', stateOf));
    }
  },
);

export const enableGranted = rule(
  acctz.enable.granted,
  'the right secret was refused (profile.escalation.secret)',
  (trails, check, { profile }) => {
    const level = (profile.escalation && profile.escalation.role) || '';
    const roleOf = ({ sessionInfo }: RecordResponse): string => sessionInfo?.user?.role ?? '';
    const expected = `ENABLE with SUCCESS, a role${level && ` that contains "${level}"`}, the service type and no command`;
    for (const { records, subject, visit } of stepsOf(trails, 'enable').filter(
      ({ action }) => action.outcome === 'permitted',
    )) {
      if (records.length === 0) check(subject).holds(false, expected, 'no record');
      expectSome(check, subject, records, {
        expected,
        holds: (record) =>
          stateOf(record) === 'ENABLE with SUCCESS' &&
          roleOf(record) !== '' &&
          roleOf(record).includes(level) &&
          namesService(record, visit) &&
          lineOf(record) === '',
        actual: (record) =>
          `${stateOf(record)}, role "${roleOf(record)}", ${namesService(record, visit) ? 'the' : 'another'} service type, command "${lineOf(record)}"`,
      });
    }
    for (const { steps } of trails) {
      const at = steps.findIndex(({ action }) => action.kind === 'enable' && action.outcome === 'permitted');
      const raised = steps[at]?.records.map(roleOf).find((role) => role !== '');
      for (const { records } of raised ? steps.slice(at + 1) : [])
        expectSome(check, 'a command after the privilege change', records, fieldIs(`${raised}`, roleOf));
    }
  },
);
