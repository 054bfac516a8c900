// Test policies that leave every real user the access that the operator's gives.
import { TEST_NAMES } from '../../../harness/kit/device.js';
import { noteIds, overlaid, type PathzNote, type StoredPolicy } from '../../../harness/kit/policies.js';
import { deny, encodeRules, READ, type PathRule, type PathRules } from './policies.js';

/** Lays rules over the operator's policy. A role such as "reader" may be a real user, so each gets a made-up name. */
export class Overlay {
  private readonly tag = TEST_NAMES.entry.next();

  constructor(readonly base: StoredPolicy) {}

  nameOf(role: string): string {
    return role === '' || TEST_NAMES.version.matches(role) ? role : `${this.tag}-${role}`;
  }

  contentWith({ rules, groups = {} }: PathRules, origin: string): string {
    const { tag, base } = this;
    const renamed = rules.map(({ who, id, ...rule }, index) => ({
      ...rule,
      id: `${tag}-${id ?? index + 1}`,
      who: 'user' in who ? { user: this.nameOf(who.user) } : { group: this.nameOf(who.group) },
    }));
    const members = Object.entries(groups).map(
      ([group, users]) => [this.nameOf(group), users.map((user) => this.nameOf(user))] as const,
    );
    const added = { rules: [...renamed, ...noteRules(base, tag)], groups: Object.fromEntries(members) };
    return overlaid(base, { content: encodeRules(added, origin) });
  }
}

/** Each is for a user of its own, since a device may refuse a rule that says what another does. */
export function noteRules(basis: PathzNote['basis'], tag = TEST_NAMES.entry.next()): PathRule[] {
  return noteIds({ tag, basis }).map((id, index) => ({
    ...deny({ user: `${tag}-note${index + 1}` }, READ, '/system'),
    id,
  }));
}
