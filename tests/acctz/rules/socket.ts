import type { SocketEnds } from '../../../harness/kit/device.js';
import type { Requirement } from '../../../harness/kit/journey.js';
import type { RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { acctz } from '../requirements.js';
import { FORWARD_SEEN, seemsForwarded, seemsTranslated, TRANSLATION_HINT } from '../tools/forwarding.js';
import { ADDRESSES_TRANSLATED } from '../tools/reasons.js';
import { canonicalAddress } from '../tools/records.js';
import { allRecords } from '../tools/trail.js';
import { whyNoRecords } from './absence.js';
import { expectAll, fieldIs, rule, type Expectation, type Rule } from './rule.js';

const TCP = 6;

function endRule(requirement: Requirement, expectation: (ends: SocketEnds) => Expectation): Rule {
  return rule(requirement, whyNoRecords, (trails, check, { config }) => {
    if (config.addressTranslation) return check().skip(ADDRESSES_TRANSLATED);
    for (const trail of trails) {
      const { label, ends } = trail.visit;
      if (!ends) continue;
      if (seemsForwarded(trail, config)) return check().cannotJudge(FORWARD_SEEN);
      const due = expectation(ends);
      const hint = (record: RecordResponse): string =>
        !due.holds(record) && seemsTranslated(trail, config) ? `. ${TRANSLATION_HINT}` : '';
      expectAll(check, label, allRecords(trail), { ...due, actual: (record) => due.actual(record) + hint(record) });
    }
  });
}

function addressIs(host: string, field: 'localAddress' | 'remoteAddress'): Expectation {
  return fieldIs(canonicalAddress(host), ({ sessionInfo }) => canonicalAddress(sessionInfo?.[field] ?? ''));
}

function numberIs(value: number, field: 'localPort' | 'remotePort' | 'ipProto'): Expectation {
  return fieldIs(`${value}`, ({ sessionInfo }) => `${sessionInfo?.[field] ?? 0}`);
}

/** The five-tuple, in every record of a connection. */
export const SOCKET_RULES = [
  endRule(acctz.session.localAddress, ({ device }) => addressIs(device.host, 'localAddress')),
  endRule(acctz.session.localPort, ({ device }) => numberIs(device.port, 'localPort')),
  endRule(acctz.session.remoteAddress, ({ suite }) => addressIs(suite.host, 'remoteAddress')),
  endRule(acctz.session.remotePort, ({ suite }) => numberIs(suite.port, 'remotePort')),
  rule(acctz.session.ipProto, whyNoRecords, (trails, check) => {
    for (const trail of trails) expectAll(check, trail.visit.label, allRecords(trail), numberIs(TCP, 'ipProto'));
  }),
];

export const consoleNoSocket = rule(acctz.session.consoleNoSocket, whyNoRecords, (trails, check) => {
  const socketOf = ({ sessionInfo }: RecordResponse): string => {
    const { localAddress = '', localPort = 0, remoteAddress = '', remotePort = 0, ipProto = 0 } = sessionInfo ?? {};
    return `local "${localAddress}" ${localPort}, remote "${remoteAddress}" ${remotePort}, ip_proto ${ipProto}`;
  };
  for (const trail of trails)
    expectAll(check, trail.visit.label, allRecords(trail), fieldIs('local "" 0, remote "" 0, ip_proto 0', socketOf));
});
