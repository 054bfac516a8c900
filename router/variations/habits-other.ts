// What real devices are reported to do to a client that has never met them, apart from their limits.
import 'reflect-metadata';
import { createPrivateKey, createPublicKey, X509Certificate, type KeyObject, type webcrypto } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { isMessage, type Message } from '@bufbuild/protobuf';
import { X509CertificateGenerator } from '@peculiar/x509';
import ssh2 from 'ssh2';
import { GetRequestSchema, SetRequestSchema, SubscribeRequestSchema } from '../../proto/gen/gnmi/gnmi_pb.js';
import { ADMIN_USERNAME } from '../aaa/accounts.js';
import { invalid } from '../basics/status-error.js';
import { chainOf } from '../certz/profiles.js';
import type { Terminal } from '../cli/terminal.js';
import type { TlsIdentity } from '../pki/factory-certificates.js';
import { editTestbed, wrap } from '../seams/wrap.js';
import { parseKey } from '../ssh-keys/keys.js';
import { versioned } from '../system/versioned.js';
import type { Variation } from './variation.js';

const TARGET = 'reference';
const OLD_SSH = {
  kex: ['diffie-hellman-group14-sha1'],
  cipher: ['aes128-cbc'],
  hmac: ['hmac-sha1-96'],
} satisfies ssh2.Algorithms;

/** They take turns behind each prompt. The first has a well-known form, and words that a refusal has too. */
const NOISES = [
  'Dec 19 10:00:01.123 UTC: aaa[311]: %SECURITY-4-DENIED : Error: Authorization denied for another user\n',
  '\nfan 2 is back to its usual speed\n',
  '',
  '\r\x1b[Klink eth1 is up',
];

function makeNoisy(terminal: Terminal, turns: { count: number }): void {
  wrap(terminal, 'readLine', async (readLine, ...args) => {
    const line = readLine(...args);
    const noise = NOISES[turns.count++ % NOISES.length] ?? '';
    // A client that is quick has typed its line by then.
    if ((await Promise.race([line.then(() => 'typed'), delay(2)])) !== 'typed') terminal.write(noise);
    return line;
  });
}

function requireTarget(request: Message): void {
  const list =
    isMessage(request, SubscribeRequestSchema) && request.request.case === 'subscribe' && request.request.value;
  const addressed = isMessage(request, GetRequestSchema) || isMessage(request, SetRequestSchema) ? request : list;
  if (addressed && addressed.prefix?.target !== TARGET) throw invalid('the prefix has to name the target');
}

async function* requiringTarget(requests: AsyncIterable<Message>): AsyncGenerator<Message> {
  for await (const request of requests) {
    requireTarget(request);
    yield request;
  }
}

/** For the same key, since the default profile has to be for the device's own. */
async function expired({ key }: TlsIdentity): Promise<TlsIdentity> {
  const algorithm = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
  const imported = (half: KeyObject, use: 'sign' | 'verify'): Promise<webcrypto.CryptoKey> =>
    crypto.subtle.importKey('jwk', half.export({ format: 'jwk' }), algorithm, true, [use]);
  const keys = {
    privateKey: await imported(createPrivateKey(key), 'sign'),
    publicKey: await imported(createPublicKey(key), 'verify'),
  };
  const certificate = await X509CertificateGenerator.createSelfSigned({
    name: 'CN=Factory certificate',
    notBefore: new Date('2010-01-01'),
    notAfter: new Date('2020-01-01'),
    signingAlgorithm: algorithm,
    keys,
  });
  return { cert: certificate.toString('pem'), key };
}

export const OTHER_HABITS: Variation[] = [
  {
    name: 'habit:log-messages',
    description: 'Log messages of several forms follow the prompts of every terminal, those of the login too',
    journeys: ['acctz-3.1', 'acctz-9.1', 'acctz-x7', 'credentialz-1'],

    apply({ cli, console }) {
      const turns = { count: 0 };
      wrap(console, 'serve', (serve, terminal) => {
        makeNoisy(terminal, turns);
        return serve(terminal);
      });
      wrap(cli, 'interact', (interact, session, terminal) => {
        if (session.ends) makeNoisy(terminal, turns);
        return interact(session, terminal);
      });
    },
  },
  {
    name: 'habit:gnmi-target',
    description: 'Each gNMI request has to name the target in its prefix',
    journeys: ['acctz-1.1', 'acctz-4.2', 'authz-x9', 'certz-x7', 'credentialz-4', 'keychain-1', 'pathz-2', 'sec-3.1'],

    apply(router) {
      wrap(router.gate, 'admit', async (admit, call, received) => {
        const input = await admit(call, received);
        if (Symbol.asyncIterator in input) return requiringTarget(input);
        requireTarget(input);
        return input;
      });
      editTestbed(router, (dut) => void (dut.grpc.target = TARGET));
    },
  },
  {
    name: 'habit:old-certificate',
    description:
      "The management server's certificate is self-signed, has expired and holds only a common name, so the testbed pins it",
    journeys: ['acctz-4.1', 'certz-3.1', 'certz-x2', 'certz-x21'],

    apply(router) {
      const { profiles } = router;
      editTestbed(router, async (dut) => {
        const identity = await expired(router.factory.certificates.server);
        const chain = versioned(chainOf(identity), { version: '', createdOn: router.clock.seconds() });
        profiles.amend((all) => new Map(all).set(profiles.defaultId, { ...all.get(profiles.defaultId), chain }));
        dut.grpc.tls.fingerprint = new X509Certificate(identity.cert).fingerprint256;
      });
    },
  },
  {
    name: 'habit:old-ssh-algorithms',
    description:
      'The SSH server has only a key exchange with SHA-1, a CBC cipher and a short MAC, which the testbed allows',
    journeys: ['acctz-3.1', 'credentialz-3', 'keystore-5'],

    apply(router) {
      wrap(router.ssh, 'accept', (accept, socket, keys, algorithms = OLD_SSH) => accept(socket, keys, algorithms));
      editTestbed(router, (dut) => void (dut.ssh.legacyAlgorithms = Object.values(OLD_SSH).flat()));
    },
  },
  {
    name: 'habit:own-key',
    description: "The testbed's account logs in over SSH by its key alone",
    journeys: ['acctz-3.1', 'authz-1.1', 'keystore-5', 'pathz-4'],

    apply(router) {
      const { credentials, ssh } = router;
      const pair = ssh2.utils.generateKeyPairSync('ecdsa', { bits: 256 });
      const listed = [{ blob: parseKey(pair.public)?.getPublicSSH() ?? Buffer.of(), options: [] }];
      credentials.amend((state) => {
        const admin = state.accounts.get(ADMIN_USERNAME);
        const keys = versioned(listed, { version: '', createdOn: router.clock.seconds() });
        return { ...state, accounts: new Map(state.accounts).set(ADMIN_USERNAME, { ...admin, keys }) };
      });
      wrap(ssh.login, 'checkPassword', (check, username, password) => {
        const user = check(username, password);
        return username === ADMIN_USERNAME
          ? { ...user, role: undefined, refusal: 'the account has to use its key' }
          : user;
      });
      editTestbed(router, (dut) => void (dut.ssh.key = pair.private));
    },
  },
  {
    name: 'habit:known-users-only',
    description: "The operator's authz policy allows the testbed's account and nobody else",
    journeys: ['acctz-1.1', 'acctz-2.1', 'acctz-4.2', 'acctz-8.1', 'acctz-x10', 'pathz-2', 'sec-3.1'],

    concedes: { 'sec.authn.beside-certificate': 'skip' },
    apply({ authz, clock }) {
      const text = JSON.stringify({
        name: 'operator',
        allow_rules: [{ name: 'known', source: { principals: [ADMIN_USERNAME] } }],
      });
      const policy = versioned(
        { text, rules: authz.parse(text) },
        { version: 'operator 1', createdOn: clock.seconds() },
      );
      authz.store.amend(() => ({ policy }));
    },
  },
];
