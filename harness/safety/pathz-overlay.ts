// A pathz rule concerns only the users that it names. So rules for names that nobody has change nobody's access.
import type { AuthorizationPolicy } from '../../proto/gen/gnsi/pathz_pb.js';
import { pathzContent, pathzPolicyOf, type StoredPolicy } from '../dut/policies.js';
import { bearsTestName } from '../dut/test-names.js';
import { isPathzTestPolicy } from './pathz-policies.js';

type Content = Pick<StoredPolicy, 'content'>;

/** Fields of `base` that our proto does not know are kept. */
export function overlaid(base: Content, added: Content): string {
  const [under, { rules, groups }] = [pathzPolicyOf(base), pathzPolicyOf(added)];
  return pathzContent({ ...under, rules: [...under.rules, ...rules], groups: [...under.groups, ...groups] });
}

/** Why test rules cannot be laid over this policy, if they cannot. */
export function flawOfBase(base: StoredPolicy): string | undefined {
  const policy = pathzPolicyOf(base);
  const isDefined = (group: string): boolean => policy.groups.some(({ name }) => name === group);
  if (isPathzTestPolicy(base)) return 'the pathz policy in force is itself a test policy';
  // It may be the device's way to show none, and then the first rule shuts everybody out.
  if (policy.rules.length === 0) return 'the pathz policy in force has no rules';
  if (policy.rules.some(({ principal }) => principal.case === 'group' && !isDefined(principal.value)))
    return 'the pathz policy in force names a group that Get does not show';
  if (namesIn(policy).some((name) => name === '' || name.includes('*')))
    return 'the pathz policy in force has a rule that may cover test users too';
  return undefined;
}

/** Why the upload might give somebody other access than `base` does. Undefined if it provably does not. */
export function harmOfUpload(upload: Content, base: StoredPolicy): string | undefined {
  const [whole, under] = [pathzPolicyOf(upload), pathzPolicyOf(base)];
  const [rules, groups] = [[...whole.rules], [...whole.groups]];
  const added = { rules: rules.splice(under.rules.length), groups: groups.splice(under.groups.length) };
  if (pathzContent({ ...whole, rules, groups }) !== pathzContent(under))
    return 'the upload does not keep the pathz policy in force whole';
  if (added.rules.some(({ id }) => under.rules.some((rule) => rule.id === id)))
    return 'the upload repeats a rule id of the pathz policy in force';
  // Users and groups are taken together, since a device may not keep their names apart.
  const taken = new Set(namesIn(under));
  if (namesIn(added).some((name) => !bearsTestName(name) || taken.has(name)))
    return 'the upload has a rule that may cover real users';
  return flawOfBase(base);
}

function namesIn({ rules, groups }: Pick<AuthorizationPolicy, 'rules' | 'groups'>): string[] {
  return [
    ...rules.map(({ principal }) => principal.value ?? ''),
    ...groups.flatMap(({ name, users }) => [name, ...users.map((user) => user.name)]),
  ];
}
