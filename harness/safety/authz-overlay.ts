// Test policies that are laid over the operator's, and differ from it for test identities only.
import { isDeepStrictEqual } from 'node:util';
import type { StoredPolicy } from '../dut/policies.js';
import { TEST_NAMES } from '../dut/test-names.js';
import {
  canonicalPolicy,
  matchOf,
  parseAuthz,
  rulesOf,
  type AuthzDocument,
  type AuthzRule,
  type Rules,
} from './authz-policy.js';

const TEST_DOMAIN = 'spiffe://gnsi-conformance.example/';

/** The names of test clients whose certificates have no URI. */
export const TEST_DNS_NAME = 'client.gnsi-conformance.example';
export const TEST_COMMON_NAME = 'gnsi-conformance-subject';

/** Whether nobody but a test identity can match the pattern. */
export function isTestPrincipal(pattern: string): boolean {
  if (pattern.startsWith(TEST_DOMAIN)) return !pattern.slice(0, -1).includes('*');
  return [TEST_DNS_NAME, TEST_COMMON_NAME, `CN=${TEST_COMMON_NAME}`].includes(pattern);
}

export function isForTestIdentities({ source }: AuthzRule): boolean {
  return !!source?.principals?.length && source.principals.every(isTestPrincipal);
}

/** What a device without a policy does. It is said twice, so that one fault of the device does not shut everybody out. */
const EVERYTHING = [{}, { source: { principals: ['*'] }, request: { paths: ['*'] } }];

/** What a device that had no policy is left with, if none can be removed. */
export const PERMISSIVE_AUTHZ = JSON.stringify({ name: 'allow all', allow_rules: [{ name: 'allow all' }] });

// The note is a principal, since devices limit the names of rules more than those.
const NOTE = `${TEST_DOMAIN}note/`;
const NOTES = { over: `${NOTE}over/`, overNone: `${NOTE}over-none`, forNone: `${NOTE}for-none` };

function noteRule(note: string): AuthzRule {
  return { name: 'note', source: { principals: [note] }, request: { paths: ['/gnoi.system.System/Time'] } };
}

/** For a test policy that is no overlay, on a device that had none. */
export const IN_PLACE_OF_NONE = noteRule(NOTES.forNone);

/** What the device decides by, as rules. Undefined if the policy cannot be parsed. */
export function rulesInForce(original: StoredPolicy | undefined): Required<Rules> | undefined {
  const document = original && parseAuthz(original.content);
  return original ? document && rulesOf(document) : { allow: [{ name: 'everything' }], deny: [] };
}

/** The original with these rules added, under names of their own. Undefined if it cannot be parsed. */
export function overlay(original: StoredPolicy | undefined, { allow, deny = [] }: Rules): AuthzDocument | undefined {
  const tag = TEST_NAMES.version.next();
  let count = 0;
  const named = (rule: Omit<AuthzRule, 'name'>): AuthzRule => ({ ...rule, name: `${tag}-${++count}` });
  const base = original ? parseAuthz(original.content) : { name: tag, allow_rules: EVERYTHING.map(named) };
  if (!base) return undefined;
  const note = original
    ? `${NOTES.over}${original.createdOn}/${Buffer.from(original.version).toString('base64url')}`
    : NOTES.overNone;
  return {
    ...base,
    allow_rules: [...base.allow_rules, ...[noteRule(note), ...allow].map(named)],
    ...(deny.length > 0 && { deny_rules: [...rulesOf(base).deny, ...deny.map(named)] }),
  };
}

/**
 * Why the text cannot be shown to decide as the original does for everybody but test identities. It takes nothing on
 * trust from whoever built the text. `shared` are the names of the testbed's own client.
 */
export function harmOfAuthz(
  original: StoredPolicy | undefined,
  text: string,
  shared: readonly string[] = [],
): string | undefined {
  const [before, after] = [original && parseAuthz(original.content), parseAuthz(text)];
  if (original && !before) return "the device's policy cannot be parsed, so no test policy can be built on it";
  if (!after) return 'nobody can tell what a device would decide by such a text, should it accept it';
  const isHarmless = (rule: AuthzRule): boolean =>
    isForTestIdentities(rule) &&
    shared.every((principal) => matchOf([{ name: '', source: rule.source }], { principal, path: '' }) === 'no');
  const forOthers = (document: AuthzDocument): object => ({
    ...document,
    name: undefined,
    allow_rules: document.allow_rules.flatMap((rule) => (isHarmless(rule) ? [] : { ...rule, name: undefined })),
    deny_rules: rulesOf(document).deny.flatMap((rule) => (isHarmless(rule) ? [] : { ...rule, name: undefined })),
  });
  const due = forOthers(before ?? { allow_rules: EVERYTHING.map((rule) => ({ ...rule, name: '' })) });
  return isDeepStrictEqual(forOthers(after), due)
    ? undefined
    : 'a test policy would change the rights of other clients';
}

export function isTestAuthz(policy: StoredPolicy): boolean {
  if (TEST_NAMES.version.matches(policy.version))
    return canonicalPolicy(policy) !== canonicalPolicy({ content: PERMISSIVE_AUTHZ });
  // A faulty device loses or changes the version. Rules beside an overlay of nothing are the operator's work, though.
  const isAdopted = noteOf(policy) === NOTES.overNone && originalOfAuthz(policy) === 'unknown';
  return TEST_NAMES.version.occursIn(policy.content) && !isAdopted;
}

export function originalOfAuthz(policy: StoredPolicy): StoredPolicy | 'none' | 'unknown' {
  const [document, note] = [parseAuthz(policy.content), noteOf(policy)];
  if (note === NOTES.forNone) return 'none';
  if (!document || note === undefined) return 'unknown';
  const isOriginal = (rule: AuthzRule): boolean =>
    rule.name ? !TEST_NAMES.version.occursIn(rule.name) : !isForTestIdentities(rule);
  const [allow = [], deny = []] = Object.values(rulesOf(document)).map((rules) => rules.filter(isOriginal));
  if (note === NOTES.overNone) return allow.length + deny.length === 0 ? 'none' : 'unknown';

  const [, createdOn, version = ''] = /^(\d+)\/([\w-]*)$/.exec(note.slice(NOTES.over.length)) ?? [];
  if (createdOn === undefined || document.name === undefined) return 'unknown';
  const content = JSON.stringify({ ...document, allow_rules: allow, deny_rules: deny.length > 0 ? deny : undefined });
  // Whoever has uploaded an overlay again under a version of their own keeps that.
  if (policy.version !== '' && !TEST_NAMES.version.matches(policy.version)) return { ...policy, content };
  return { version: Buffer.from(version, 'base64url').toString(), createdOn, content };
}

function noteOf({ content }: StoredPolicy): string | undefined {
  const principals = parseAuthz(content)?.allow_rules.flatMap(({ source }) => source?.principals ?? []);
  return principals?.find((principal) => principal.startsWith(NOTE));
}
