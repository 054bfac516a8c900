import { createPrivateKey, randomBytes, type KeyObject } from 'node:crypto';
import forge from 'node-forge';
import type { Change } from '../../harness/kit/changes.js';
import { journey, skipping, type Check, type Checker, type Requirement } from '../../harness/kit/journey.js';
import { inModule, Refusal, replyText, type Xml, type XmlTree } from '../../harness/kit/netconf.js';
import { publicBlobOf } from '../../harness/kit/ssh.js';
import type { YangModel } from '../common/yang-model.js';
import { CRYPTO_TYPES, format, spkiOf } from '../keystore/tools/material.js';
import { Shelf } from '../keystore/tools/store.js';
import { ssh } from './requirements.js';
import { algorithmValue, isDraft, openKeyGeneration } from './tools/algorithms.js';

const { keygen } = ssh;

interface Request {
  algorithm: string;
  bits?: number | undefined;
}

const P256: Request = { algorithm: 'ecdsa-sha2-nistp256', bits: 256 };
const RSA: Request = { algorithm: 'ssh-rsa' };
const CLEARTEXT: XmlTree = { cleartext: {} };
const CURVE_BITS: Record<string, number | undefined> = { prime256v1: 256, secp384r1: 384, secp521r1: 521 };
const FORMATS: Record<string, 'pkcs1' | 'sec1' | 'pkcs8' | undefined> = {
  'rsa-private-key-format': 'pkcs1',
  'ec-private-key-format': 'sec1',
  'one-asymmetric-key-format': 'pkcs8',
};

export default journey(
  'SSH-4',
  {
    title: 'Generate keys',
    needs: ['netconf'],
    requirements: [
      keygen.pair,
      keygen.size,
      keygen.badSize,
      keygen.curveConflict,
      keygen.mandatoryInput,
      keygen.hidden,
      keygen.encrypted,
    ],
  },
  async (context) => {
    const { check } = context;
    const common = await openKeyGeneration(context);
    const offers = (encoding: string): boolean => common.has(`${encoding}-private-keys`, CRYPTO_TYPES);

    await skipping(check, [keygen.hidden], async () => {
      common.require('hidden-private-keys', CRYPTO_TYPES);
      context.changes.admit('hidden-key');
      const change: Change = { kind: 'hidden-key', description: 'a hidden key that the device generated' };
      context.changes.anticipate(change);
      const reply = await generate(common, P256, { hidden: {} });
      if (reply instanceof Refusal) context.changes.noteGone(change);
      expectOnly(check(keygen.hidden), reply, []);
    });
    const encrypted = await skipping(check, [keygen.encrypted], async () => {
      common.require('encrypted-private-keys', CRYPTO_TYPES);
      common.requireAsMeans('cleartext-symmetric-keys', CRYPTO_TYPES);
      const wrapper = await (await Shelf.open(context, 'symmetricKeys')).newEntry();
      await wrapper.establish({ 'key-format': format('octet-string-key'), 'cleartext-symmetric-key': randomBytes(32) });
      const encoding = { encrypted: { 'symmetric-key-ref': wrapper.name } };
      expectOnly(check(keygen.encrypted), await generate(common, P256, encoding), ['encrypted-private-key']);
      return encoding;
    });

    // A hidden key would stay, so no other request asks for one.
    const encoding = offers('cleartext') ? CLEARTEXT : encrypted;
    if (encoding !== CLEARTEXT)
      for (const row of [keygen.pair, keygen.size])
        check(row).doesNotApply('the device does not announce cleartext-private-keys');
    if (!encoding) {
      for (const row of [keygen.badSize, keygen.mandatoryInput, keygen.curveConflict])
        check(row).skip('the device announces no encoding that leaves nothing behind');
      return;
    }
    const accepted: Request[] = [];
    for (const request of [P256, { algorithm: 'ecdsa-sha2-nistp384', bits: 384 }, { ...RSA, bits: 2048 }, RSA]) {
      const reply = await generate(common, request, encoding);
      if (reply instanceof Refusal) continue;
      accepted.push(request);
      if (encoding === CLEARTEXT) judgeKey(check, request, reply);
    }

    const expectError = async (
      row: Requirement,
      subject: string,
      request: Partial<Request>,
      how: XmlTree,
    ): Promise<void> => {
      const reply = await generate(common, request, how);
      if (reply instanceof Refusal && reply.isInconclusive) check(row, subject).skip(`it was ${replyText(reply)}`);
      else check(row, subject).holds(reply instanceof Refusal, 'an rpc-error', replyText(reply));
    };
    for (const request of [
      { ...RSA, bits: 512 },
      { ...P256, bits: 300 },
    ]) {
      if (accepted.some(({ algorithm }) => algorithm === request.algorithm))
        await expectError(keygen.badSize, describe(request), request, encoding);
    }
    const [control] = accepted;
    if (control) {
      await expectError(keygen.mandatoryInput, 'no algorithm', { bits: control.bits }, encoding);
      await expectError(keygen.mandatoryInput, 'no encoding', control, {});
    }
    for (const row of [keygen.pair, keygen.size, keygen.badSize, keygen.mandatoryInput])
      check(row).otherwiseSkip('the device returned no such key in a form that the suite can read');
    for (const request of [{ ...P256, bits: 521 }, { algorithm: 'ssh-ed25519', bits: 256 }, { algorithm: 'ssh-dss' }])
      check(keygen.curveConflict, describe(request)).observe(replyText(await generate(common, request, encoding)));
  },
);

function describe({ algorithm, bits }: Request): string {
  return `${algorithm} with ${bits ?? 'no'} num-bits`;
}

function generate(common: YangModel, { algorithm, bits }: Partial<Request>, encoding: XmlTree): Promise<Xml | Refusal> {
  const input = {
    algorithm: algorithm && algorithmValue(common, 'host-key', algorithm),
    'num-bits': bits,
    'private-key-encoding': encoding,
  };
  const name = isDraft(common) ? 'generate-public-key' : 'generate-asymmetric-key-pair';
  return common.rpc(inModule(common.name, { [name]: input }), common.dut.deadlines.keyGeneration);
}

/** A device may refuse any request. */
function expectOnly(check: Check, reply: Xml | Refusal, due: readonly string[]): void {
  if (reply instanceof Refusal) return check.skip(`the request was ${replyText(reply)}`);
  const names = new Set(reply.descendants().map(({ name }) => name));
  const held = ['cleartext-private-key', 'encrypted-private-key'].filter((name) => names.has(name));
  check.equal(held.join(', ') || 'no private key', due.join(', ') || 'no private key');
}

function judgeKey(check: Checker, request: Request, reply: Xml): void {
  const pair = check(keygen.pair, describe(request));
  const label = reply.identity('private-key-format');
  const type = FORMATS[label ?? ''];
  if (label && !type) return pair.skip(`the suite does not know ${label}`);
  const key = type && privateKeyIn(reply.bytes('cleartext-private-key') ?? Buffer.alloc(0), type);
  const family = request.algorithm === RSA.algorithm ? 'rsa' : 'ec';
  if (!pair.equal(key?.asymmetricKeyType ?? 'no private key in a stated format', family) || !key) return;

  const publicKey = reply.bytes('public-key');
  const belongs = publicKey && [spkiOf(key), publicBlobOf(key)].some((form) => form.equals(publicKey));
  if (publicKey) pair.equal(belongs ? 'its public key' : 'another public key', 'its public key');
  const { modulusLength, namedCurve = '' } = key.asymmetricKeyDetails ?? {};
  check(keygen.size, describe(request)).equal(modulusLength ?? CURVE_BITS[namedCurve], request.bits ?? 3072);
}

/** OpenSSL reads PKCS#8 whatever it is told, so the structure is checked too: there the second element is a sequence. */
function privateKeyIn(der: Buffer, type: 'pkcs1' | 'sec1' | 'pkcs8'): KeyObject | undefined {
  try {
    const [, second] = forge.asn1.fromDer(der.toString('latin1')).value as forge.asn1.Asn1[];
    return second?.constructed === (type === 'pkcs8') ? createPrivateKey({ key: der, format: 'der', type }) : undefined;
  } catch {
    return undefined;
  }
}
