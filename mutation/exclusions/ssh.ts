import type { Exclusions } from './exclusion.js';

const BAD_IDENTITY = 'No row says what becomes of a malformed HIBA identity.';
const BAD_GRANT = 'No row says what becomes of a grant with malformed content.';
const GRANT_OPTIONS = 'No row demands that the options of a HIBA grant are enforced.';
const OPTION_VALUES = 'A device may reject any option, and no source says that it has to reject a malformed value.';
const ONE_SECOND = 'The rows leave a margin around a time limit, and this moves it by one second.';
const CAUSE = 'Only the wording of the cause of a refusal changes.';
const PAST_THE_END = 'A position past the end of the text never leads to a match.';
const FALLBACK = 'The stray string in the list has no effect on any decision.';

export const SSH: Exclusions = {
  'ssh/certificate.ts': [
    {
      code: "new WireReader(data).text() : ''",
      only: "''",
      kind: 'no requirement',
      why: 'Flags count by their presence, and no row covers a command or source address without data.',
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
    { code: "valuesOf(grant, 'options').join(',')", kind: 'no requirement', why: GRANT_OPTIONS },
    { code: '[...options.matchAll(/([^,="]+)(?:="([^"]*)")?/g)]', kind: 'no requirement', why: GRANT_OPTIONS },
    { code: "[, name = '', value = '']", kind: 'no requirement', why: GRANT_OPTIONS },
    { code: '{\n    name: name.toLowerCase(),\n    value,\n  }', kind: 'no requirement', why: GRANT_OPTIONS },
    { code: 'pairs.length === count', becomes: 'true', kind: 'no requirement', why: BAD_GRANT },
    { code: "pairs.flat().join('')", only: "''", kind: 'equivalent', why: 'The separator holds no NUL either way.' },
    { code: 'catch {\n    return undefined;\n  }', kind: 'equivalent', why: 'An empty block gives undefined too.' },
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
  ],
  'ssh/key-options.ts': [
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
  ],
  'ssh/patterns.ts': [
    { code: 'text.length - earliest + 1', becomes: 'text.length + earliest', kind: 'equivalent', why: PAST_THE_END },
    { code: 'end < text.length', becomes: 'true', kind: 'equivalent', why: PAST_THE_END },
    { code: 'end < text.length', becomes: 'end <= text.length', kind: 'equivalent', why: PAST_THE_END },
    { code: 'ends.size === 0', becomes: 'false', kind: 'equivalent', why: 'A short cut: an empty set stays empty.' },
    { code: "low = ''", kind: 'equivalent', why: 'The first group always matches, so the default is never used.' },
  ],
};
