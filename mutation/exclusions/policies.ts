import type { Exclusion, Exclusions } from './exclusion.js';

type Reason = Pick<Exclusion, 'kind' | 'why'>;

const equivalent = (why: string): Reason => ({ kind: 'equivalent', why });
const unrequired = (why: string): Reason => ({ kind: 'no requirement', why });

/** Single mutants of one piece of code: a part of it, and what that becomes. */
function among(code: string, reason: Reason, ...mutants: [only: string, becomes?: string][]): Exclusion[] {
  return mutants.map(([only, becomes]) => ({ code, only, becomes, ...reason }));
}

const WORDING = unrequired('Only the text of an error changes.');
const OTHER_CODE = unrequired('The request still ends in an error, and no source names its code.');
const TAKES_BAD_RULES = unrequired(
  'More bad rules are accepted. The answer to them is OPEN: pathz.validate.bad-rules.',
);
const HAS_PATH = equivalent('A rule without a path has been refused by then.');
const EMPTY_VERSION = unrequired('No source says whether an empty version can be in use.');
const TIME_OUT_OF_RANGE = unrequired('No source says what a leaf shows for a time that does not fit into it.');

const VALIDATION = `{
  const ids = new Set<string>();
  for (const { id, principal, path, action, mode } of rules) {
    const refuse = (problem: string): never => {
      throw invalid(\`the rule "\${id}" \${problem}\`);
    };
    if (id === '' || ids.has(id)) refuse('needs an id of its own');
    if (!principal.value) refuse('names no user or group');
    if (principal.case === 'group' && !groups.some(({ name }) => name === principal.value))
      refuse('names an undefined group');
    if (![Action.PERMIT, Action.DENY].includes(action) || ![Mode.READ, Mode.WRITE].includes(mode))
      refuse('needs an action and a mode');
    if (!path) refuse('needs a path');
    for (const { name, key } of path?.elem ?? []) {
      const hasPartialStar = Object.values(key).some((value) => value !== '*' && value.includes('*'));
      if (name === '' || name === '...' || name.includes('*') || hasPartialStar)
        refuse('has a star that is not a whole key value');
    }
    ids.add(id);
  }
}`;
const ID_TEST = "id === '' || ids.has(id)";
const GROUP_TEST = "principal.case === 'group' && !groups.some(({ name }) => name === principal.value)";
const ENUM_TEST = '![Action.PERMIT, Action.DENY].includes(action) || ![Mode.READ, Mode.WRITE].includes(mode)';
const KEY_TEST = "value !== '*' && value.includes('*')";
const NAME_TEST = "name === '' || name === '...' || name.includes('*')";
const PROBE_TEST = "user === '' || !path || ![Mode.READ, Mode.WRITE].includes(mode)";
const UPLOAD_TEST = "rotateRequest.case !== 'uploadRequest' || !rotateRequest.value.policy";

const AUDIT_OPTIONS = [
  '{ name: z.string().min(1), config: optional(z.looseObject({})), is_optional: optional(z.boolean()) }',
  "(logger) => logger.name === 'stdout_logger' || logger.is_optional, 'only stdout_logger can be required'",
  `{
  audit_condition: optional(z.enum(['', 'NONE', 'ON_DENY', 'ON_ALLOW', 'ON_DENY_AND_ALLOW'])),
  audit_loggers: optional(z.array(auditLogger)),
}`,
];

export const POLICIES: Exclusions = {
  'authz/policy.ts': [
    { code: "'rules cannot use this header'", ...WORDING },
    { code: "'rule names must be unique'", ...WORDING },
    {
      code: "catch {\n    throw invalid('the policy is not JSON');\n  }",
      ...unrequired('The schema then rejects the policy, with the same code and another text.'),
    },
    ...AUDIT_OPTIONS.map((code) => ({ code, ...unrequired('No gNSI source names the audit options of a policy.') })),
    { code: 'key.toLowerCase()', ...equivalent('grpc-js looks a header up in any case.') },
  ],
  'authz/service.ts': [{ code: "rotateRequest.case !== 'uploadRequest'", becomes: 'false', ...OTHER_CODE }],
  'rpc/policy-store.ts': among("policy.version !== ''", EMPTY_VERSION, ["policy.version !== ''", 'true'], ["''"]),
  'pathz/guard.ts': [
    {
      code: "signal.addEventListener('abort', () => this.pathz.off('activated', abort))",
      ...equivalent('It only frees the listener of a call that has ended.'),
    },
    { code: "{ user = '' }", ...equivalent('The gate has named the user of each call that gets here.') },
    ...among('state(parent, { name })', unrequired('The rows ask for the counters, not for this copy of their key.'), [
      '{ name }',
    ]),
    {
      code: 'if (!this.pathz.store.committed.policy) return;',
      becomes: 'false',
      ...unrequired('No source says whether calls are counted while there is no policy.'),
    },
    {
      code: String.raw`/\/(\*|\.\.\.).*/, ''`,
      ...unrequired('No source says under which name a path with a wildcard element is counted.'),
    },
  ],
  'pathz/policy.ts': [
    ...[
      "'needs an id of its own'",
      "'names no user or group'",
      "'names an undefined group'",
      "'needs an action and a mode'",
      "'needs a path'",
      "'has a star that is not a whole key value'",
    ].map((code) => ({ code, ...WORDING })),
    ...among(ID_TEST, TAKES_BAD_RULES, [ID_TEST, 'false'], [ID_TEST, "id === '' && ids.has(id)"]),
    ...among(ID_TEST, TAKES_BAD_RULES, ["id === ''", 'false'], ["''"]),
    { code: '!principal.value', becomes: 'false', ...TAKES_BAD_RULES },
    ...among(GROUP_TEST, TAKES_BAD_RULES, [GROUP_TEST, 'false'], ["'group'"], ['name === principal.value', 'true']),
    ...among(ENUM_TEST, TAKES_BAD_RULES, [ENUM_TEST, 'false'], [ENUM_TEST, ENUM_TEST.replace('||', '&&')]),
    { code: 'if (!path)', becomes: 'false', ...TAKES_BAD_RULES },
    ...among('of path?.elem ?? []', TAKES_BAD_RULES, ['path?.elem ?? []']),
    ...among(`(value) => ${KEY_TEST}`, TAKES_BAD_RULES, [`(value) => ${KEY_TEST}`], [KEY_TEST, 'false']),
    ...[
      'false',
      `(${NAME_TEST}) && hasPartialStar`,
      "(name === '' || name === '...') && name.includes('*')",
      "name === '' && name === '...'",
    ].map((becomes) => ({ code: `${NAME_TEST} || hasPartialStar`, becomes, ...TAKES_BAD_RULES })),
    ...among(NAME_TEST, TAKES_BAD_RULES, ["''"], ["'...'"]),
    { code: VALIDATION, becomes: '{}', ...TAKES_BAD_RULES },
    ...['of path?.elem ?? []', 'isAtOrBelow(path?.elem ?? []', 'elements = path?.elem ?? []'].flatMap((code) =>
      among(code, HAS_PATH, ['path?.elem'], ['[]']),
    ),
  ],
  'pathz/service.ts': [
    {
      code: 'if (!this.store.provisional)',
      becomes: 'false',
      ...OTHER_CODE,
    },
    ...among(
      PROBE_TEST,
      unrequired('No source says how to answer a Probe without a user, a path or a mode.'),
      [PROBE_TEST, 'false'],
      [PROBE_TEST, "(user === '' || !path) && ![Mode.READ, Mode.WRITE].includes(mode)"],
      ["user === '' || !path"],
      ["user === ''", 'false'],
      ["''"],
    ),
    ...among(
      "policy?.version ?? ''",
      unrequired('What Probe answers without a policy is OPEN: pathz.default.no-policy.'),
      ['policy?.version'],
      ["''"],
    ),
    ...['false', UPLOAD_TEST.replace('||', '&&')].map((becomes) => ({ code: UPLOAD_TEST, becomes, ...OTHER_CODE })),
    { code: ': [],', ...equivalent('The datastore drops whatever has no value.') },
    {
      code: "state([...serverSteps(server), 'state'], labelLeaves('gnmi-pathz-policy', instances.ACTIVE))",
      ...unrequired('The leaves of each server are optional, and the ACTIVE entry still reports both labels.'),
    },
  ],
  'system/versioned.ts': [
    { code: '2n ** 64n - 1n', ...TIME_OUT_OF_RANGE },
    { code: 'nanos > MAX_UINT64', becomes: 'false', ...TIME_OUT_OF_RANGE },
    { code: 'nanos > MAX_UINT64', becomes: 'nanos >= MAX_UINT64', ...equivalent('At the limit both are the same.') },
  ],
};
