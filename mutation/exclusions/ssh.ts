import type { Exclusions } from './exclusion.js';

const BAD_IDENTITY = 'No row says what becomes of a malformed HIBA identity.';
const BAD_GRANT = 'No row says what becomes of a grant with malformed content.';
const OPTION_VALUES = 'A device may reject any option, and no source says that it has to reject a malformed value.';
const ONE_SECOND = 'The rows leave a margin around a time limit, and this moves it by one second.';
const CAUSE = 'Only the wording of the cause of a refusal changes.';
const PAST_THE_END = 'A position past the end of the text never leads to a match.';
const FALLBACK = 'The stray string in the list has no effect on any decision.';
const NO_LIST =
  "That an account without a list admits its own name is OpenSSH's default, which no gNSI source demands.";
const REJECTS_OPTIONS =
  'The router then rejects options, or some. Each row about one holds only if the device accepts it.';
const LATER_FORMAT =
  "Later revisions of HIBA read later formats. A grant's version is still held against the identity's.";
const UNREADABLE = 'A certificate that cannot be read is refused either way, and no source says how.';

export const SSH: Exclusions = {
  'ssh-keys/certificate.ts': [
    {
      code: "new WireReader(data).text() : ''",
      only: "''",
      kind: 'no requirement',
      why: 'Flags count by their presence, and no row covers a command or source address without data.',
    },
    {
      code: '{\n    if (error instanceof RangeError) return undefined;\n    throw error;\n  }',
      becomes: '{}',
      kind: 'no requirement',
      why: UNREADABLE,
    },
    { code: 'error instanceof RangeError', kind: 'no requirement', why: UNREADABLE },
    {
      code: '!name.endsWith(CERTIFICATE_SUFFIX) || !fieldCount',
      becomes: 'false',
      kind: 'no requirement',
      why: UNREADABLE,
    },
    {
      code: '!name.endsWith(CERTIFICATE_SUFFIX) || !fieldCount',
      becomes: '!name.endsWith(CERTIFICATE_SUFFIX) && !fieldCount',
      kind: 'no requirement',
      why: UNREADABLE,
    },
  ],
  'ssh/hiba.ts': [
    {
      code: '/^(role|hostname|validity|options|!.*)$/',
      becomes: '/^(role|hostname|validity|options|!.)$/',
      kind: 'no requirement',
      why: BAD_IDENTITY,
    },
    {
      code: '/^(?:[^"\\s]|"[^"\\n]*")*$/',
      becomes: '/(?:[^"\\s]|"[^"\\n]*")*$/',
      kind: 'no requirement',
      why: BAD_GRANT,
    },
    {
      code: '/^(?:[^"\\s]|"[^"\\n]*")*$/',
      becomes: '/^(?:[^"\\s]|"[^"\\n]*")*/',
      kind: 'no requirement',
      why: BAD_GRANT,
    },
    {
      code: 'identity?.pairs.map(([key]) => key) ?? []',
      becomes: 'identity?.pairs.map(([key]) => key) && []',
      kind: 'no requirement',
      why: BAD_IDENTITY,
    },
    {
      code: 'identity?.pairs.map(([key]) => key) ?? []',
      only: '[]',
      kind: 'equivalent',
      why: 'Without an identity the result is undefined either way.',
    },
    {
      code: 'others.length === 0 && new Set(keys).size === keys.length && !keys.some((key) => GRANT_ONLY_KEYS.test(key))',
      becomes: 'true',
      kind: 'no requirement',
      why: BAD_IDENTITY,
    },
    {
      code: 'others.length === 0 && new Set(keys).size === keys.length && !keys.some((key) => GRANT_ONLY_KEYS.test(key))',
      becomes:
        'others.length === 0 && new Set(keys).size === keys.length || !keys.some(key => GRANT_ONLY_KEYS.test(key))',
      kind: 'no requirement',
      why: BAD_IDENTITY,
    },
    {
      code: 'others.length === 0 && new Set(keys).size === keys.length && !keys.some((key) => GRANT_ONLY_KEYS.test(key))',
      becomes: 'others.length === 0 || new Set(keys).size === keys.length',
      kind: 'no requirement',
      why: BAD_IDENTITY,
    },
    {
      code: 'others.length === 0 && new Set(keys).size === keys.length && !keys.some((key) => GRANT_ONLY_KEYS.test(key))',
      becomes: 'keys.every(key => GRANT_ONLY_KEYS.test(key))',
      kind: 'no requirement',
      why: BAD_IDENTITY,
    },
    {
      code: 'others.length === 0 && new Set(keys).size === keys.length && !keys.some((key) => GRANT_ONLY_KEYS.test(key))',
      becomes: '() => undefined',
      kind: 'no requirement',
      why: BAD_IDENTITY,
    },
    {
      code: "valuesOf(grant, 'validity').every((value) => /^\\d+$/.test(value)) &&\n    valuesOf(grant, 'options').every((value) => OPTIONS_TEXT.test(value))",
      becomes: 'true',
      kind: 'no requirement',
      why: BAD_GRANT,
    },
    {
      code: "valuesOf(grant, 'validity').every((value) => /^\\d+$/.test(value)) &&\n    valuesOf(grant, 'options').every((value) => OPTIONS_TEXT.test(value))",
      becomes: '""',
      kind: 'no requirement',
      why: BAD_GRANT,
    },
    { code: '/^\\d+$/', becomes: '/\\d+$/', kind: 'no requirement', why: BAD_GRANT },
    { code: '/^\\d+$/', becomes: '/^\\d+/', kind: 'no requirement', why: BAD_GRANT },
    { code: 'grants.every(isSound)', kind: 'no requirement', why: BAD_GRANT },
    {
      code: 'now <= certificate.validAfter + BigInt(value)',
      becomes: 'now < certificate.validAfter + BigInt(value)',
      kind: 'no requirement',
      why: ONE_SECOND,
    },
    {
      code: "[, name = '', value = '']",
      kind: 'equivalent',
      why: 'Every match has a name, and the value of an option that takes none is never read.',
    },
    { code: 'pairs.length === count', becomes: 'true', kind: 'no requirement', why: BAD_GRANT },
    { code: "pairs.flat().join('')", only: "''", kind: 'equivalent', why: 'The separator holds no NUL either way.' },
    { code: 'catch {\n    return undefined;\n  }', kind: 'equivalent', why: 'An empty block gives undefined too.' },
    {
      code: "valuesOf(grant, 'validity').every((value) => /^\\d+$/.test(value)) &&\n    valuesOf(grant, 'options').every((value) => OPTIONS_TEXT.test(value))",
      becomes:
        "valuesOf(grant, 'validity').every(value => /^\\d+$/.test(value)) || valuesOf(grant, 'options').every(value => OPTIONS_TEXT.test(value))",
      kind: 'no requirement',
      why: BAD_GRANT,
    },
    { code: 'grants : [];', kind: 'no requirement', why: BAD_GRANT },
    {
      code: 'decoded?.every((extension) => extension !== undefined)',
      becomes: 'decoded?.some(extension => extension !== undefined)',
      kind: 'no requirement',
      why: BAD_GRANT,
    },
    {
      code: "minVersion <= FORMAT && pairs.length === count && !pairs.flat().join('').includes('\\0')",
      only: "minVersion <= FORMAT && pairs.length === count && !pairs.flat().join('').includes('\\0')",
      becomes: 'true',
      kind: 'no requirement',
      why: BAD_GRANT,
    },
    {
      code: "minVersion <= FORMAT && pairs.length === count && !pairs.flat().join('').includes('\\0')",
      becomes: "minVersion <= FORMAT && pairs.length === count || !pairs.flat().join('').includes('\\0')",
      kind: 'no requirement',
      why: BAD_GRANT,
    },
    {
      code: 'minVersion <= FORMAT && pairs.length === count',
      only: 'minVersion <= FORMAT && pairs.length === count',
      kind: 'no requirement',
      why: BAD_GRANT,
    },
    { code: 'minVersion <= FORMAT', becomes: 'true', kind: 'no requirement', why: LATER_FORMAT },
    {
      code: 'grant.minVersion <= identity.version',
      becomes: 'true',
      kind: 'no requirement',
      why: 'It differs only for an identity of version 0, which is malformed.',
    },
  ],
  'ssh/key-authenticator.ts': [
    { code: '!viaHost && viaAccount.length === 0', becomes: 'false', kind: 'no requirement', why: CAUSE },
    { code: 'viaHost ?? []', becomes: '["Stryker was here"]', kind: 'equivalent', why: FALLBACK },
    { code: 'now < validAfter', becomes: 'now <= validAfter', kind: 'no requirement', why: ONE_SECOND },
    { code: 'now >= validBefore', becomes: 'now > validBefore', kind: 'no requirement', why: ONE_SECOND },
    { code: '{ name: username, options: [] }', becomes: '["Stryker was here"]', kind: 'equivalent', why: FALLBACK },
    { code: 'command === undefined ? []', becomes: '["Stryker was here"]', kind: 'equivalent', why: FALLBACK },
    {
      code: "value: '' }",
      only: "''",
      kind: 'equivalent',
      why: 'The value of an option that forbids a feature is never read.',
    },
    {
      code: '!this.accounts.exists(offer.username)',
      becomes: 'false',
      kind: 'no requirement',
      why: 'No source says whether a certificate can log in under a name that has no local account.',
    },
    {
      code: 'accounts.get(username)?.principals?.value ?? [];',
      becomes: '["Stryker was here"]',
      kind: 'no requirement',
      why: NO_LIST,
    },
    { code: 'listed.length > 0', becomes: 'true', kind: 'no requirement', why: NO_LIST },
    { code: 'listed.length > 0', becomes: 'listed.length >= 0', kind: 'no requirement', why: NO_LIST },
    { code: '[{ name: username, options: [] }]', becomes: '[]', kind: 'no requirement', why: NO_LIST },
    { code: '{ name: username, options: [] }', kind: 'no requirement', why: NO_LIST },
    {
      code: '({ refusal }) => refusal === undefined',
      becomes: 'true',
      kind: 'no requirement',
      why: 'No source says which counts where several entries fit one login, and the first refuses it.',
    },
  ],
  'ssh-keys/key-options.ts': [
    {
      code: '/^[A-Z]/',
      becomes: '/[A-Z]/',
      kind: 'equivalent',
      why: 'The keys of the enum are numbers or names in upper case.',
    },
    {
      code: '/^(command|environment|expiry-time|from|permitlisten|permitopen|principals|tunnel)$/',
      kind: 'no requirement',
      why: OPTION_VALUES,
    },
    { code: "NEED_A_VALUE.test(name) && value === ''", kind: 'no requirement', why: OPTION_VALUES },
    {
      code: "if (name === 'expiry-time' && expirySeconds(value) === undefined) {\n      throw invalid('expiry-time must be YYYYMMDD or YYYYMMDDHHMM[SS]');\n    }",
      kind: 'no requirement',
      why: OPTION_VALUES,
    },
    {
      code: 'now > (expirySeconds(value) ?? 0n)',
      becomes: 'now >= (expirySeconds(value) ?? 0n)',
      kind: 'no requirement',
      why: ONE_SECOND,
    },
    {
      code: "const match = /^(\\d{4})(\\d\\d)(\\d\\d)(?:(\\d\\d)(\\d\\d)(\\d\\d)?)?Z?$/.exec(text);\n  if (!match) return undefined;\n  const [, year, month, day, hour = '00', minute = '00', second = '00'] = match;\n  const milliseconds = Date.parse(`${year}-${month}-${day}T${hour}:${minute}:${second}Z`);",
      kind: 'no requirement',
      why: OPTION_VALUES,
    },
    {
      code: "(name) => /^[A-Z]/.test(name) && name !== 'UNSPECIFIED'",
      becomes: '() => undefined',
      kind: 'no requirement',
      why: REJECTS_OPTIONS,
    },
    {
      code: "/^[A-Z]/.test(name) && name !== 'UNSPECIFIED'",
      becomes: 'false',
      kind: 'no requirement',
      why: REJECTS_OPTIONS,
    },
    { code: '/^[A-Z]/', kind: 'no requirement', why: REJECTS_OPTIONS },
    { code: "key.case === 'id'", only: "key.case === 'id'", kind: 'no requirement', why: REJECTS_OPTIONS },
    { code: "'id'", kind: 'no requirement', why: REJECTS_OPTIONS },
    { code: '`${StandardOption[key.value] as string | undefined}`', kind: 'no requirement', why: REJECTS_OPTIONS },
    {
      code: '`${key.value}`.toLowerCase()',
      becomes: '`${key.value}`.toUpperCase()',
      kind: 'no requirement',
      why: REJECTS_OPTIONS,
    },
    { code: '`${key.value}`', kind: 'no requirement', why: REJECTS_OPTIONS },
    { code: '!KEYWORDS.has(name)', becomes: 'true', kind: 'no requirement', why: REJECTS_OPTIONS },
    {
      code: "{\n  const match = /^(\\d{4})(\\d\\d)(\\d\\d)(?:(\\d\\d)(\\d\\d)(\\d\\d)?)?Z?$/.exec(text);\n  if (!match) return undefined;\n  const [, year, month, day, hour = '00', minute = '00', second = '00'] = match;\n  const milliseconds = Date.parse(`${year}-${month}-${day}T${hour}:${minute}:${second}Z`);\n  return Number.isNaN(milliseconds) ? undefined : BigInt(milliseconds / 1000);\n}",
      becomes: '{}',
      kind: 'no requirement',
      why: REJECTS_OPTIONS,
    },
  ],
  'ssh/login.ts': [
    {
      code: "context.method === 'hostbased'",
      becomes: 'false',
      kind: 'no requirement',
      why: 'A host-based attempt is refused either way, and no row says whether it is counted.',
    },
    {
      code: "context.method === 'hostbased'",
      becomes: '""',
      kind: 'no requirement',
      why: 'A host-based attempt is refused either way, and no row says whether it is counted.',
    },
    {
      code: "const [password = '']",
      only: "''",
      kind: 'no requirement',
      why: 'It stands for an answer that the client never gave, which is a wrong password either way.',
    },
    { code: 'echo: false', kind: 'no requirement', why: 'No source says whether the answer to a prompt is echoed.' },
    {
      code: 'Array.isArray(answers) ? answers : []',
      only: '[]',
      kind: 'no requirement',
      why: 'It stands for an answer that the client never gave, which is a wrong password either way.',
    },
    { code: 'user.refusal !== undefined', becomes: 'false', kind: 'no requirement', why: CAUSE },
    { code: "'Password: '", kind: 'no requirement', why: 'No source words the prompt.' },
  ],
  'ssh-keys/patterns.ts': [
    { code: 'text.length - earliest + 1', becomes: 'text.length + earliest', kind: 'equivalent', why: PAST_THE_END },
    { code: 'end < text.length', becomes: 'true', kind: 'equivalent', why: PAST_THE_END },
    { code: 'end < text.length', becomes: 'end <= text.length', kind: 'equivalent', why: PAST_THE_END },
    { code: 'ends.size === 0', becomes: 'false', kind: 'equivalent', why: 'A short cut: an empty set stays empty.' },
    {
      code: "!pattern.startsWith('!')",
      becomes: "pattern.endsWith('!')",
      kind: 'equivalent',
      why: 'No address has a `!` for such a pattern to match.',
    },
    { code: "low = ''", kind: 'equivalent', why: 'The first group always matches, so the default is never used.' },
  ],
};
