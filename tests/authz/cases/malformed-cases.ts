// Policies that are valid but for one flaw. Rules concern test identities alone, so that a flaw that is taken does no harm.
import { CALLS } from '../../../harness/kit/grpc.js';
import type { Requirement } from '../../../harness/kit/journey.js';
import type { AuthzDocument, AuthzRule } from '../../../harness/kit/policies.js';
import { authz } from '../requirements.js';
import { around, principalOf, ruleFor } from '../tools/policies.js';

const { malformed, policyName, unknownMember, uniqueNames, headerKeys, emptyMembers } = authz.validate;

type List = 'allow_rules' | 'deny_rules';
type Edit = (rule: AuthzRule, position: number) => unknown;

const POSITIONS = ['first', 'middle', 'last'];
const PLACES = (['allow_rules', 'deny_rules'] as const).flatMap((list) =>
  [0, 1, 2].map((position) => ({ list, position })),
);

const inRule =
  (members: object): Edit =>
  (rule) => ({ ...rule, ...members });
const inSource =
  (members: object): Edit =>
  (rule) => ({ ...rule, source: { ...rule.source, ...members } });
const inRequest =
  (members: object): Edit =>
  (rule) => ({ ...rule, request: { ...rule.request, ...members } });
/** One of three headers, which stands where its rule does. */
const inHeader =
  (members: object): Edit =>
  (rule, position) => {
    const headers = POSITIONS.map((name, index) => ({
      key: `x-${name}`,
      values: ['1'],
      ...(index === position && members),
    }));
    return inRequest({ headers })(rule, position);
  };

const UNSUPPORTED_HEADERS = [
  'host',
  ':path',
  'grpc-timeout',
  'connection',
  'keep-alive',
  'te',
  'transfer-encoding',
  'upgrade',
  'Host',
];

/** Each is tried in the first, middle and last rule of both lists. */
const EVERYWHERE: [Requirement, string, Edit][] = [
  [malformed, 'no name', inRule({ name: undefined })],
  [unknownMember, 'an unknown member', inRule({ condition: 'never' })],
];

/** Each is tried in one of those places, and the next in the next. */
const IN_TURN: [Requirement, string, Edit][] = [
  [malformed, 'a header without "key"', inHeader({ key: undefined })],
  [malformed, 'a header without "values"', inHeader({ values: undefined })],
  [malformed, 'a string for "principals"', inSource({ principals: principalOf('malformed') })],
  [malformed, 'a string for "paths"', inRequest({ paths: CALLS.gnmiGet.rpc })],
  [malformed, 'a header without "values"', inHeader({ values: undefined })],
  [malformed, 'a header without "key"', inHeader({ key: undefined })],
  [unknownMember, 'an unknown member of "source"', inSource({ namespaces: ['none'] })],
  [unknownMember, 'an unknown member of "request"', inRequest({ methods: ['NONE'] })],
  [unknownMember, 'an unknown member of a header', inHeader({ invert: true })],
  [emptyMembers, 'an empty name', inRule({ name: '' })],
  [emptyMembers, 'a header with an empty "key"', inHeader({ key: '' })],
  [emptyMembers, 'a header with an empty "values"', inHeader({ values: [] })],
  ...UNSUPPORTED_HEADERS.map((key): [Requirement, string, Edit] => [
    headerKeys,
    `the header ${key}`,
    inHeader({ key }),
  ]),
];

export interface Flawed {
  row: Requirement;
  name: string;
  text: string;
  /** A device that takes it may deny everybody. */
  isSweeping?: true;
}

/** `tag` begins the names of the added rules. The valid policy has the same names in both lists, which is allowed. */
export function policiesOn(base: AuthzDocument, tag: string): { valid: string; flawed: Flawed[] } {
  const rules = POSITIONS.map((name) => ({
    ...ruleFor(`malformed/${name}`, CALLS.gnmiGet.rpc),
    name: `${tag}-${name}`,
  }));
  const listOf = (list: List, added: readonly unknown[] = rules): unknown[] => around<unknown>(base[list], added);
  const textWith = (members: object): string =>
    JSON.stringify({ ...base, allow_rules: listOf('allow_rules'), deny_rules: listOf('deny_rules'), ...members });
  function at([row, flaw, edit]: [Requirement, string, Edit], { list, position }: (typeof PLACES)[number]): Flawed {
    const edited = rules.map((rule, index) => (index === position ? edit(rule, position) : rule));
    const name = `${flaw} in the ${POSITIONS[position] ?? ''} of ${list}, ${JSON.stringify(edited[position])}`;
    return { row, name, text: textWith({ [list]: listOf(list, edited) }) };
  }
  const repeating = (name: string): [Requirement, string, Edit] => [
    uniqueNames,
    `the name of the ${name} rule`,
    inRule({ name: `${tag}-${name}` }),
  ];
  const valid = textWith({});
  const flawed: Flawed[] = [
    { row: malformed, name: 'JSON that is cut short', text: valid.slice(0, -2) },
    { row: malformed, name: 'a comma after the last member', text: `${valid.slice(0, -1)},}` },
    { row: malformed, name: 'no text at all', text: '', isSweeping: true },
    { row: malformed, name: 'an array around the policy', text: `[${valid}]`, isSweeping: true },
    { row: malformed, name: 'a rule in place of the array deny_rules', text: textWith({ deny_rules: rules[0] }) },
    { row: policyName, name: 'a policy without a name', text: textWith({ name: undefined }) },
    { row: policyName, name: 'a policy with an empty name', text: textWith({ name: '' }) },
    { row: unknownMember, name: 'an unknown member of the policy', text: textWith({ default_action: 'deny' }) },
    at(repeating('first'), { list: 'allow_rules', position: 2 }),
    at(repeating('middle'), { list: 'deny_rules', position: 2 }),
    ...EVERYWHERE.flatMap((flaw) => PLACES.map((place) => at(flaw, place))),
    ...IN_TURN.flatMap((flaw, turn) =>
      PLACES.filter((_, index) => index === turn % PLACES.length).map((place) => at(flaw, place)),
    ),
  ];
  return { valid, flawed };
}
