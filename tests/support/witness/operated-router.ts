// A router in the test's own process, as an operator has set it up. The suite gets only its sockets.
import { randomBytes } from 'node:crypto';
import { signCertificate } from '../../../harness/pki/ssh-certificates.js';
import { SshKeyPair } from '../../../harness/pki/ssh-keys.js';
import { hashPlaintext } from '../../../router/aaa/passwords.js';
import { Router } from '../../../router/assembly/router.js';
import { parsePolicy } from '../../../router/authz/policy.js';
import { factoryProfile } from '../../../router/certz/profiles.js';
import { pathOf } from '../../../router/datastore/path.js';
import { makeFactoryCertificates, type FactoryCertificates } from '../../../router/pki/factory-certificates.js';
import type { Modification } from '../../../router/seams/wrap.js';
import { versioned } from '../../../router/system/versioned.js';
import { OPERATOR_PATHZ, operatorAuthz, type Policies } from './operator-policies.js';

export const OPERATORS_LABELS = { version: 'ops 2024-03', createdOn: 1_710_000_000n };

const ROLES = { alice: 'operator', collector: 'operator', intern: 'SYSTEM_ROLE_ADMIN', visitor: 'operator' };
const OWN_SERVER = 'telemetry';
const OWN_PROFILE = 'telemetry-tls';
/** In seconds. A write that is never answered costs the run one `rpc`, or one `prompt`. */
const SHORT_DEADLINES = { rpc: 2, prompt: 2, streamEnd: 1, settle: 0.6, records: 1, replay: 0.3, revocation: 1 };

export interface SetUp {
  policies?: Policies;
  /** Whether its testbed has deadlines so short that a busy machine may miss one. */
  isHasty?: boolean;
  modifications?: readonly Modification[];
}

export type OperatedRouter = Awaited<ReturnType<typeof operatedRouter>>;

/** The caller stops it. */
export async function operatedRouter({ policies = 'strict', isHasty = false, modifications = [] }: SetUp = {}) {
  const router = await Router.create();
  for (const modify of modifications) modify(router);
  const dut = await router.start();
  const tls = await makeFactoryCertificates([dut.host, 'localhost'], 'collector');
  configure(router, tls);
  const secrets = await issueCredentials(router);
  if (policies !== 'none') {
    installAuthz(router, operatorAuthz(policies));
    router.pathz.store.committed = { policy: versioned(OPERATOR_PATHZ, OPERATORS_LABELS) };
  }
  const { port } = router.grpc.running.get(OWN_SERVER)!.server;
  await port.listening;
  const entry = isHasty ? { ...dut, profile: { ...dut.profile, deadlines: SHORT_DEADLINES } } : dut;
  return { router, entry, policies, ...secrets, ownServer: { port: port.number, tls } };
}

export function installAuthz({ authz }: Router, text: string, labels = OPERATORS_LABELS) {
  authz.store.committed = { policy: versioned({ text, rules: parsePolicy(text) }, labels) };
}

export function descriptionOf(name: string) {
  return pathOf(['interfaces', ['interface', { name }], 'config', 'description']);
}

function configure({ datastore, profiles }: Router, tls: FactoryCertificates) {
  const { chain, trust } = factoryProfile(tls, 0n);
  const profile = {
    chain: versioned(chain!.value, OPERATORS_LABELS),
    trust: versioned(trust!.value, OPERATORS_LABELS),
  };
  profiles.amend((all) => new Map(all).set(OWN_PROFILE, profile).set('not-yet-filled', {}));

  const user = Object.entries(ROLES).map(([username, role]) => ({ username, config: { role } }));
  const key = { 'key-id': 1, config: { 'secret-key': 'for the peers', 'crypto-algorithm': 'HMAC_SHA_256' } };
  datastore.change((edit) => {
    edit.update([], {
      system: {
        config: { 'motd-banner': 'Changes need a ticket' },
        aaa: { authentication: { config: { 'authentication-method': ['TACACS_ALL', 'LOCAL'] }, users: { user } } },
        'grpc-servers': {
          'grpc-server': [{ name: OWN_SERVER, config: { enable: true, 'certificate-id': OWN_PROFILE } }],
        },
      },
      keychains: { keychain: [{ name: 'isis', config: { tolerance: 30 }, keys: { key: [key] } }] },
    });
    edit.update(descriptionOf('eth0'), 'first port, to core-1');
    edit.delete(descriptionOf('eth1'));
  });

  const secret = Buffer.alloc(16, 7).toString('base64');
  const half = (secKeyIndex: number) => ({ secKeyDescriptor: { secKey: secret }, secKeyIndex });
  const symmetric = { name: 'backups', 'key-format': 'octet-string-key-format', 'cleartext-symmetric-key': secret };
  const entries = {
    keystore: { 'symmetric-keys': { 'symmetric-key': [symmetric] } },
    truststore: { 'certificate-bags': { 'certificate-bag': [{ name: 'partners', description: 'Ask the NOC' }] } },
    ietf6tischkeypairs: [{ counter: 1, ietf6tischkey1: half(1), ietf6tischkey2: half(2) }],
  };
  datastore.change((edit) => edit.update([], entries), 'ietf');
}

/** All of the operator's accounts share these. Which of them gets in is up to the policies. */
async function issueCredentials({ credentials }: Router) {
  const password = randomBytes(12).toString('base64url');
  const newKey = () => SshKeyPair.generate('ed25519');
  const [ca, key, certifiedKey] = await Promise.all([newKey(), newKey(), newKey()]);
  const account = {
    password: versioned(hashPlaintext(password), OPERATORS_LABELS),
    keys: versioned([{ blob: key.blob, options: [] }], OPERATORS_LABELS),
    principals: versioned([{ name: 'noc', options: [] }], OPERATORS_LABELS),
  };
  credentials.amend(({ accounts, host }) => ({
    accounts: new Map([...accounts, ...Object.keys(ROLES).map((name) => [name, account] as const)]),
    host: { ...host, userCas: versioned([ca.blob], OPERATORS_LABELS) },
  }));
  const certifiedAs = (principal: string) => ({
    key: certifiedKey,
    certificate: signCertificate(ca, {
      type: 'user',
      key: certifiedKey.blob,
      principals: [principal],
      validAfter: 0n,
      validBefore: 2n ** 63n,
    }),
  });
  return { password, key, certifiedAs };
}
