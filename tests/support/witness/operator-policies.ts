// The operator's own policies. They name everybody who gets in.
import { create } from '@bufbuild/protobuf';
import { Action, AuthorizationPolicySchema, Mode } from '../../../proto/gen/gnsi/pathz_pb.js';

/** Under 'strict' ones the suite's test accounts get nowhere, so some journeys end early. 'prepared' ones let them in. */
export type Policies = 'strict' | 'prepared' | 'none';

export function operatorAuthz(policies: Policies) {
  return JSON.stringify({
    name: 'production',
    allow_rules: [
      { name: 'staff', source: { principals: ['admin', 'alice', 'intern'] } },
      {
        name: 'telemetry',
        source: { principals: ['collector', 'spiffe://reference.example/collector'] },
        request: { paths: ['/gnmi.gNMI/Get', '/gnmi.gNMI/Subscribe'] },
      },
      ...(policies === 'prepared' ? [{ name: 'conformance', source: { principals: ['gnsi*'] } }] : []),
    ],
    deny_rules: [{ name: 'suspended', source: { principals: ['intern'] } }],
  });
}

function rule(user: string, action: Action, mode: Mode, ...names: string[]) {
  return {
    id: [user, Mode[mode], ...names].join('-'),
    principal: { case: 'user' as const, value: user },
    path: { elem: names.map((name) => ({ name })) },
    action,
    mode,
  };
}

export const OPERATOR_PATHZ = create(AuthorizationPolicySchema, {
  rules: [
    rule('admin', Action.PERMIT, Mode.READ),
    rule('admin', Action.PERMIT, Mode.WRITE),
    rule('collector', Action.PERMIT, Mode.READ, 'system'),
    rule('collector', Action.PERMIT, Mode.READ, 'interfaces'),
    rule('collector', Action.DENY, Mode.READ, 'system', 'aaa'),
  ],
});
