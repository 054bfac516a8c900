import type { Exclusion, Exclusions } from './exclusion.js';

export const OTHER_CODE = 'The request is still rejected, with another code, and no source names one.';
export const BESIDE_HIBA =
  'The README rules out HIBA beside a principal list but gives no outcome, so credentialz.hiba.with-principal-list is OPEN.';
const ALWAYS_MATCHES = 'The only caller passes a hash that starts with $6$, which always matches.';
const NO_LIST_FIELD = 'The proto speaks of an empty list of principals, and not of a policy without one.';

export const CREDENTIALZ_ACCOUNTS: Exclusions = {
  'credentialz/account-changes.ts': [
    {
      code: 'changes.length === 0',
      becomes: 'false',
      kind: 'no requirement',
      why: 'No source says what becomes of a request that names no account.',
    },
    {
      code: '!this.accounts.exists(account)',
      becomes: 'false',
      kind: 'no requirement',
      why: 'credentialz.account.unknown is OPEN.',
    },
    ...['false', '""'].map((becomes): Exclusion => ({
      code: "kind === 'principals' && credential.value.length > 0 && state.host.usesHiba",
      becomes,
      kind: 'no requirement',
      why: BESIDE_HIBA,
    })),
    {
      code: "{\n        throw new StatusError(status.FAILED_PRECONDITION, 'principal lists cannot be used while HIBA is on');\n      }",
      kind: 'no requirement',
      why: BESIDE_HIBA,
    },
    ...['true', '"Stryker was here!"'].map((becomes): Exclusion => ({
      code: "version !== ''",
      becomes,
      kind: 'no requirement',
      why: 'No source says whether an empty version can be in use.',
    })),
    { code: "default:\n        throw invalid('the request is empty');", kind: 'no requirement', why: OTHER_CODE },
    ...['false', '"Stryker was here!"'].map((becomes): Exclusion => ({
      code: "authorizedUser === ''",
      becomes,
      kind: 'no requirement',
      why: 'No source says that a principal without a name has to be rejected.',
    })),
    { code: 'credential.value.length > 0', kind: 'no requirement', why: BESIDE_HIBA },
    { code: 'policy.authorizedPrincipals?.authorizedPrincipals', kind: 'no requirement', why: NO_LIST_FIELD },
    { code: '?? []', kind: 'no requirement', why: NO_LIST_FIELD },
  ],
  'aaa/passwords.ts': [
    {
      code: '/^\\$1\\$[^$\\s]{0,8}\\$[./\\dA-Za-z]{22}$/',
      kind: 'no requirement',
      why: 'A device may reject any $1$ hash, and no source states a format that it has to insist on.',
    },
    ...[
      '/\\$6\\$(?:rounds=(\\d+)\\$)?[^$\\s]{1,16}\\$[./\\dA-Za-z]{86}$/',
      '/^\\$6\\$(?:rounds=(\\d+)\\$)?[^$\\s]{1,16}\\$[./\\dA-Za-z]{86}/',
      '/^\\$6\\$(?:rounds=(\\d)\\$)?[^$\\s]{1,16}\\$[./\\dA-Za-z]{86}$/',
      '/^\\$6\\$(?:rounds=(\\D+)\\$)?[^$\\s]{1,16}\\$[./\\dA-Za-z]{86}$/',
    ].map((becomes): Exclusion => ({
      code: '/^\\$6\\$(?:rounds=(\\d+)\\$)?[^$\\s]{1,16}\\$[./\\dA-Za-z]{86}$/',
      becomes,
      kind: 'no requirement',
      why: 'No source states a format to insist on, and a device may reject a hash with rounds=.',
    })),
    { code: 'password?.value', kind: 'no requirement', why: OTHER_CODE },
    { code: "given?.case === 'plaintext'", only: 'given?.case', kind: 'no requirement', why: OTHER_CODE },
    ...['true', '"Stryker was here!"'].map((becomes): Exclusion => ({
      code: "given.value !== ''",
      becomes,
      kind: 'no requirement',
      why: 'No source says that an empty password has to be rejected.',
    })),
    {
      code: 'Buffer.byteLength(given.value) <= MAX_PASSWORD_BYTES',
      becomes: 'Buffer.byteLength(given.value) < MAX_PASSWORD_BYTES',
      kind: 'no requirement',
      why: "The longest password is the router's own limit.",
    },
    ...['false', 'given.case'].map((becomes): Exclusion => ({
      code: "given?.case !== 'cryptoHash'",
      becomes,
      kind: 'no requirement',
      why: OTHER_CODE,
    })),
    { code: 'FORMATS[given.value.hashType]?.exec', kind: 'no requirement', why: OTHER_CODE },
    { code: '!match', becomes: 'false', kind: 'no requirement', why: OTHER_CODE },
    ...['false', 'Number(match[1] ?? 0) >= MAX_ROUNDS', 'match[1] && 0'].map((becomes): Exclusion => ({
      code: 'Number(match[1] ?? 0) > MAX_ROUNDS',
      becomes,
      kind: 'no requirement',
      why: "The most rounds of a hash are the router's own limit.",
    })),
    {
      code: 'Buffer.byteLength(password) > MAX_PASSWORD_BYTES',
      becomes: 'false',
      kind: 'no requirement',
      why: "The router's own limit on the work of a login. A wrong password is refused without it too.",
    },
    {
      code: "text.slice(text.lastIndexOf('$'))",
      becomes: 'text',
      kind: 'equivalent',
      why: 'A rehash keeps the scheme, rounds and salt, so whole hashes differ only where their digests do.',
    },
    {
      code: 'expected.length === actual.length',
      becomes: 'true',
      kind: 'equivalent',
      why: 'All digests of one scheme have one length.',
    },
  ],
  'aaa/sha512-crypt.ts': [
    { code: "setting = ''", kind: 'equivalent', why: ALWAYS_MATCHES },
    { code: "saltText = ''", kind: 'equivalent', why: ALWAYS_MATCHES },
    { code: '.exec(model) ?? []', only: '[]', kind: 'equivalent', why: ALWAYS_MATCHES },
    {
      code: '/^\\$6\\$(?:rounds=(\\d+)\\$)?([^$]*)/',
      becomes: '/\\$6\\$(?:rounds=(\\d+)\\$)?([^$]*)/',
      kind: 'equivalent',
      why: ALWAYS_MATCHES,
    },
  ],
};
