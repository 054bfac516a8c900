import { BESIDE_HIBA, OTHER_CODE } from './credentialz-accounts.js';
import type { Exclusion, Exclusions } from './exclusion.js';

const UNUSUAL = 'No source says what becomes of such a request (credentialz.rotate.unusual-requests is OPEN).';
const OTHER_KEYS = 'Whether keys and certificates of other algorithms stay is OPEN (credentialz.host.other-keys).';
const UNKNOWN_METHOD = 'No source says what becomes of an empty list of methods, or of one with an unknown method.';
const MAY_REJECT_GLOME = 'A device may reject GLOME (credentialz.glome.accepted).';
const OTHER_LABELS =
  'No source says what the labels of host keys show after a certificate, or those of certificates after a key.';
const GLOME_UNSEEN = 'GLOME then never shows as enabled, and credentialz.telemetry.glome holds only once it does.';

export const CREDENTIALZ_HOST: Exclusions = {
  'credentialz/host-changes.ts': [
    { code: "case 'glome':\n        return this.glome(request.value);", kind: 'no requirement', why: MAY_REJECT_GLOME },
    { code: "default:\n        throw invalid('the request is empty');", kind: 'no requirement', why: UNUSUAL },
    { code: 'blobs.length === 0', becomes: 'false', kind: 'no requirement', why: UNUSUAL },
    ...[
      'false',
      '() => undefined',
      'artifacts.length === 0 && artifacts.some(item => item.privateKey.length + item.certificate.length === 0)',
      'artifacts.every(item => item.privateKey.length + item.certificate.length === 0)',
    ].map((becomes): Exclusion => ({
      code: 'artifacts.length === 0 || artifacts.some((item) => item.privateKey.length + item.certificate.length === 0)',
      becomes,
      kind: 'no requirement',
      why: UNUSUAL,
    })),
    {
      code: "{\n      throw invalid('each artifact needs a private key or a certificate, and there must be one');\n    }",
      kind: 'no requirement',
      why: UNUSUAL,
    },
    { code: 'key.type === old.type', becomes: 'true', kind: 'no requirement', why: OTHER_KEYS },
    { code: '!sent.every(hasKey)', becomes: 'false', kind: 'no requirement', why: UNUSUAL },
    {
      code: 'host.certificates?.value.filter(hasKey) ?? []',
      becomes: 'host.certificates?.value.filter(hasKey) && []',
      kind: 'no requirement',
      why: OTHER_KEYS,
    },
    { code: 'host.certificates && kept.length > 0', becomes: 'false', kind: 'no requirement', why: OTHER_KEYS },
    {
      code: 'kinds.length === 0',
      becomes: 'false',
      kind: 'no requirement',
      why: 'No source says what becomes of a request that names no kind of key.',
    },
    ...[
      'false',
      'authenticationTypes.length === 0 && !authenticationTypes.every(type => ALL_METHODS.includes(type))',
      'authenticationTypes.some(type => ALL_METHODS.includes(type))',
    ].map((becomes): Exclusion => ({
      code: 'authenticationTypes.length === 0 || !authenticationTypes.every((type) => ALL_METHODS.includes(type))',
      becomes,
      kind: 'no requirement',
      why: UNKNOWN_METHOD,
    })),
    {
      code: "{\n      throw invalid('authentication_types must list at least one method, and only known ones');\n    }",
      kind: 'no requirement',
      why: UNKNOWN_METHOD,
    },
    {
      code: '!(tool in Tool)',
      becomes: 'false',
      kind: 'no requirement',
      why: 'No source says what becomes of a tool that the enum lacks.',
    },
    ...[
      'false',
      '[]',
      '() => undefined',
      '[...state.accounts.values()].every(({\n  principals\n}) => principals?.value.length)',
    ].map((becomes): Exclusion => ({
      code: 'usesHiba && [...state.accounts.values()].some(({ principals }) => principals?.value.length)',
      becomes,
      kind: 'no requirement',
      why: BESIDE_HIBA,
    })),
    {
      code: "{\n      throw new StatusError(status.FAILED_PRECONDITION, 'HIBA cannot be used while an account has a principal list');\n    }",
      kind: 'no requirement',
      why: BESIDE_HIBA,
    },
    {
      code: "enabled && key === ''",
      kind: 'no requirement',
      why: 'A device may reject any GLOME request (credentialz.glome.accepted), and no source says that it needs a key.',
    },
    ...['{}', 'false'].map((becomes): Exclusion => ({
      code: "{\n  if (new Set(keys.map(({ type }) => type)).size < keys.length) throw invalid('a host has one key of each algorithm');\n}",
      becomes,
      kind: 'no requirement',
      why: "One key of each algorithm is the router's own limit.",
    })),
    { code: 'kept.length > 0', becomes: 'kept.length <= 0', kind: 'no requirement', why: OTHER_KEYS },
    { code: 'sent.length > 0', becomes: 'true', kind: 'no requirement', why: OTHER_KEYS },
    { code: 'sent.length > 0', becomes: 'sent.length >= 0', kind: 'no requirement', why: OTHER_KEYS },
    { code: 'kept.length > 0', becomes: 'true', kind: 'no requirement', why: OTHER_LABELS },
    { code: 'kept.length > 0', becomes: 'kept.length >= 0', kind: 'no requirement', why: OTHER_LABELS },
    {
      code: 'host.certificates && kept.length > 0',
      becomes: 'host.certificates || kept.length > 0',
      kind: 'no requirement',
      why: OTHER_LABELS,
    },
    { code: 'imported.length > 0', becomes: 'true', kind: 'no requirement', why: OTHER_LABELS },
    { code: 'imported.length > 0', becomes: 'imported.length >= 0', kind: 'no requirement', why: OTHER_LABELS },
    {
      code: 'host.certificates?.value.filter(hasKey) ?? [];',
      becomes: '["Stryker was here"]',
      kind: 'equivalent',
      why: 'Without earlier certificates the list is never read.',
    },
    {
      code: "{\n    if (enabled && key === '') throw invalid('GLOME needs a key');\n    return { glome: { value: { enabled }, version: `${keyVersion}`, createdOn: this.clock.seconds() } };\n  }",
      only: "{\n    if (enabled && key === '') throw invalid('GLOME needs a key');\n    return { glome: { value: { enabled }, version: `${keyVersion}`, createdOn: this.clock.seconds() } };\n  }",
      becomes: '{}',
      kind: 'no requirement',
      why: GLOME_UNSEEN,
    },
    {
      code: '{ glome: { value: { enabled }, version: `${keyVersion}`, createdOn: this.clock.seconds() } }',
      only: '{ glome: { value: { enabled }, version: `${keyVersion}`, createdOn: this.clock.seconds() } }',
      becomes: '{}',
      kind: 'no requirement',
      why: GLOME_UNSEEN,
    },
    { code: '{ enabled }', kind: 'no requirement', why: GLOME_UNSEEN },
    {
      code: '({ type }) => type',
      kind: 'no requirement',
      why: 'No source says that a host has to take several keys in one request.',
    },
  ],
  'credentialz/key-material.ts': [
    ...[
      "{ type: 'ecdsa-sha2-nistp256', keyType: KeyType.ECDSA_P_256, keyGen: KeyGen.SSH_KEY_TYPE_ECDSA_P_256 }",
      "{ type: 'ecdsa-sha2-nistp384', keyType: KeyType.ECDSA_P_384, keyGen: KeyGen.SSH_KEY_TYPE_ECDSA_P_384 }",
      "{ type: 'ecdsa-sha2-nistp521', keyType: KeyType.ECDSA_P_521, keyGen: KeyGen.SSH_KEY_TYPE_ECDSA_P_521 }",
      "{ type: 'ssh-rsa', bits: 2048, keyType: KeyType.RSA_2048, keyGen: KeyGen.SSH_KEY_TYPE_RSA_2048 }",
      "{ type: 'ssh-rsa', bits: 3072, keyType: KeyType.RSA_3072, keyGen: KeyGen.SSH_KEY_TYPE_RSA_3072 }",
      "{ type: 'ssh-rsa', bits: 4096, keyType: KeyType.RSA_4096, keyGen: KeyGen.SSH_KEY_TYPE_RSA_4096 }",
    ].map((code): Exclusion => ({
      code,
      becomes: '{}',
      kind: 'no requirement',
      why: 'No source makes a kind of key compulsory. The router rejects this one, and says that it cannot generate it.',
    })),
    { code: '!kind', becomes: 'false', kind: 'no requirement', why: OTHER_CODE },
    ...['true', 'key || !key.isPrivateKey()'].map((becomes): Exclusion => ({
      code: 'key && !key.isPrivateKey()',
      becomes,
      kind: 'no requirement',
      why: 'No source says what becomes of a private key in place of a public one. A malformed key is still rejected.',
    })),
    ...['false', '!key && keyType === KeyType.UNSPECIFIED'].map((becomes): Exclusion => ({
      code: '!key || keyType === KeyType.UNSPECIFIED',
      becomes,
      kind: 'no requirement',
      why: 'No source forbids kinds of key beyond KeyType. A malformed key is still rejected.',
    })),
    {
      code: 'declared !== KeyType.UNSPECIFIED && declared !== keyType',
      becomes: 'false',
      kind: 'no requirement',
      why: 'No source says what becomes of a key whose key_type is wrong.',
    },
    ...['true', 'declared === KeyType.UNSPECIFIED'].map((becomes): Exclusion => ({
      code: 'declared !== KeyType.UNSPECIFIED',
      becomes,
      kind: 'no requirement',
      why: 'No source says what becomes of a key whose key_type is missing or wrong.',
    })),
    { code: 'key?.isPrivateKey()', kind: 'no requirement', why: OTHER_CODE },
    {
      code: 'keyTypeOf(key) !== KeyType.UNSPECIFIED',
      becomes: 'true',
      kind: 'no requirement',
      why: 'No source forbids host keys of kinds beyond KeyType.',
    },
    { code: 'certificate?.type', kind: 'no requirement', why: OTHER_CODE },
    { code: "words[0] ?? ''", only: "''", kind: 'equivalent', why: 'A split always has a first word.' },
    {
      code: 'createPublicKey(key.getPublicPEM()).asymmetricKeyDetails?.modulusLength',
      kind: 'equivalent',
      why: 'Every public key has details.',
    },
    {
      code: 'KINDS.find((kind) => kind.type === key.type && kind.bits === bits)?.keyType',
      only: 'KINDS.find((kind) => kind.type === key.type && kind.bits === bits)?.keyType',
      kind: 'equivalent',
      why: 'The catch gives the same answer.',
    },
    {
      code: "'-----BEGIN'",
      kind: 'no requirement',
      why: 'The sources disagree on encodings, and the router still takes the text of a key file.',
    },
    {
      code: "Buffer.from(text, 'base64'",
      kind: 'no requirement',
      why: 'The sources disagree on encodings, and the router still takes the text of a key file.',
    },
    {
      code: 'Buffer.from(bytes).toString().trim()',
      kind: 'no requirement',
      why: 'No source says what becomes of surplus white space in a key.',
    },
    {
      code: 'Buffer.from(bytes).toString().trim().split(/\\s+/',
      becomes: '/\\s/',
      kind: 'no requirement',
      why: 'No source says what becomes of surplus white space in a key.',
    },
  ],
  'credentialz/service.ts': [
    {
      code: "request.request.case === 'generateKeys'",
      becomes: 'true',
      kind: 'equivalent',
      why: 'The other responses have no such field, so it is not sent.',
    },
    { code: 'change.keys?.value', kind: 'equivalent', why: 'Generating always changes the keys.' },
  ],
  'credentialz/telemetry.ts': [
    {
      code: 'host.certificates?.value.at(-1)?.validBefore',
      becomes: 'host.certificates?.value.at(-1).validBefore',
      kind: 'equivalent',
      why: 'A stored list of certificates is never empty.',
    },
    {
      code: '.at(-1)',
      only: '-1',
      kind: 'no requirement',
      why: 'The expiry leaf may be absent, and no source says which of several certificates it is about.',
    },
    { code: 'expiry === undefined', becomes: 'true', kind: 'no requirement', why: 'The expiry leaf may be absent.' },
    {
      code: "[...AUTHENTICATION, 'admin-user', 'state'], {\n      'admin-username': ADMIN_USERNAME,\n      ...accountLeaves(accounts.get(ADMIN_USERNAME) ?? {}),\n    }",
      kind: 'no requirement',
      why: 'The leaves of admin-user may be absent.',
    },
    ...['[]', '{}'].map((becomes): Exclusion => ({
      code: "[...AUTHENTICATION, 'glome', 'state'], {\n      enabled: host.glome?.value.enabled ?? false,\n      ...labelLeaves('active-glome-key', host.glome),\n    }",
      becomes,
      kind: 'no requirement',
      why: 'The GLOME leaves may be absent.',
    })),
    { code: "'glome', 'state'", kind: 'no requirement', why: 'The GLOME leaves may be absent.' },
    {
      code: "['system', 'aaa', 'authentication']",
      kind: 'no requirement',
      why: 'The leaves of admin-user and of GLOME may be absent.',
    },
    {
      code: 'host.glome?.value.enabled ?? false',
      becomes: 'host.glome?.value.enabled && false',
      kind: 'no requirement',
      why: GLOME_UNSEEN,
    },
  ],
};
