// The suite's own reading of a policy in the language of A43. It shares nothing with the reference router's.
import * as z from 'zod';

export interface AuthzRule {
  name: string;
  source?: { principals?: string[] };
  request?: { paths?: string[]; headers?: { key: string; values: string[] }[] };
}

export interface Rules {
  allow: AuthzRule[];
  deny?: AuthzRule[];
}

/** A policy as it was parsed, with any members that A43 does not define. */
export interface AuthzDocument {
  name?: string;
  allow_rules: AuthzRule[];
  deny_rules?: AuthzRule[];
}

const texts = z.array(z.string());
const headers = z.array(z.looseObject({ key: z.string(), values: texts }));
const ruleList = z.array(
  z.looseObject({
    name: z.string().optional(),
    source: z.looseObject({ principals: texts.nullish() }).nullish(),
    request: z.looseObject({ paths: texts.nullish(), headers: headers.nullish() }).nullish(),
  }),
);
const documentSchema = z.looseObject({
  name: z.string().optional(),
  allow_rules: ruleList,
  deny_rules: ruleList.nullish(),
});

/** Undefined unless the text can be written again without loss. */
export function parseAuthz(text: string): AuthzDocument | undefined {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    return undefined;
  }
  if (!documentSchema.safeParse(json).success) return undefined;
  // A repeated member or a long number would not survive.
  const compact = text.replace(/"(?:[^"\\]|\\.)*"|\s+/g, (token) =>
    token.startsWith('"') ? JSON.stringify(JSON.parse(token)) : '',
  );
  // Some parsers take other spellings for the two lists, and so would see rules that this one does not.
  const isRespelt = (key: string): boolean => /^(allow|deny)_?rules$/i.test(key) && !/^(allow|deny)_rules$/.test(key);
  const document = json as AuthzDocument;
  return compact === JSON.stringify(json) && !Object.keys(document).some(isRespelt) ? document : undefined;
}

export function rulesOf({ allow_rules: allow, deny_rules: deny }: AuthzDocument): Required<Rules> {
  return { allow, deny: deny ?? [] };
}

export interface Attempt {
  principal: string;
  /** Other names by which a device may know the same caller. */
  aliases?: readonly string[];
  path: string;
  /** Absent for Probe, which has none. */
  headers?: Record<string, string>;
}

/** 'maybe' where A43 leaves it to the device. */
export type Match = 'no' | 'maybe' | 'yes';

const MATCHES = ['no', 'maybe', 'yes'] as const;
const some = (matches: readonly Match[]): Match => MATCHES.findLast((match) => matches.includes(match)) ?? 'no';
const every = (matches: readonly Match[]): Match => MATCHES.find((match) => matches.includes(match)) ?? 'yes';
const atMostMaybe = (match: Match): Match => every([match, 'maybe']);

function fit(pattern: string, value: string): Match {
  const [head = '', ...rest] = pattern.split('*');
  const tail = rest.at(-1);
  if (tail === undefined) return value === pattern ? 'yes' : 'no';
  if (value === '' || !value.startsWith(head) || !value.endsWith(tail)) return 'no';
  return rest.length === 1 && (head === '' || tail === '') ? 'yes' : 'maybe';
}

function fitAny(patterns: readonly string[] | undefined, value: string): Match {
  return patterns?.length ? some(patterns.map((pattern) => fit(pattern, value))) : 'yes';
}

function hasOtherMembers(part: object | undefined, ...known: string[]): boolean {
  return Object.keys(part ?? {}).some((key) => !known.includes(key));
}

function matchOfRule(rule: AuthzRule, { principal, aliases = [], path, headers }: Attempt): Match {
  const { source, request } = rule;
  const byAlias = aliases.map((alias) => atMostMaybe(fitAny(source?.principals, alias)));
  const byHeader = (request?.headers ?? []).map(({ key, values }): Match => {
    const value = headers?.[key.toLowerCase()];
    // A call has more headers than those that it is given.
    return value !== undefined ? fitAny(values, value) : headers && key.startsWith('x-') ? 'no' : 'maybe';
  });
  const match = every([
    some([fitAny(source?.principals, principal), ...byAlias]),
    fitAny(request?.paths, path),
    ...byHeader,
  ]);
  const isExtended =
    hasOtherMembers(rule, 'name', 'source', 'request') ||
    hasOtherMembers(source, 'principals') ||
    hasOtherMembers(request, 'paths', 'headers');
  return isExtended ? atMostMaybe(match) : match;
}

/** Whether any of the rules matches. */
export function matchOf(rules: readonly AuthzRule[] | undefined, attempt: Attempt): Match {
  return some((rules ?? []).map((rule) => matchOfRule(rule, attempt)));
}

/** Whether the call is permitted. */
export function decisionOf({ allow, deny }: Rules, attempt: Attempt): Match {
  const isNotDenied = ({ no: 'yes', maybe: 'maybe', yes: 'no' } as const)[matchOf(deny, attempt)];
  return every([isNotDenied, matchOf(allow, attempt)]);
}

/** Equal for policies that differ only in member order, rule order and empty members. */
export function canonicalPolicy({ content }: { content: string }): string {
  function canonical(json: unknown): string {
    if (typeof json !== 'object' || json === null) return json === null ? '' : JSON.stringify(json);
    const parts = Object.entries(json).flatMap(([name, value]) =>
      canonical(value) ? `${Array.isArray(json) ? '' : `"${name}":`}${canonical(value)}` : [],
    );
    return parts.length === 0 ? '' : Array.isArray(json) ? `[${parts.sort().join()}]` : `{${parts.sort().join()}}`;
  }
  try {
    return canonical(JSON.parse(content));
  } catch {
    return `that is not JSON: ${content}`;
  }
}
