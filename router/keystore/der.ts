import { createCipheriv, randomBytes, sign, type KeyObject } from 'node:crypto';
import forge from 'node-forge';
import { invalid } from '../basics/status-error.js';
import { parsed } from '../pki/material.js';

const { asn1 } = forge;
const { UNIVERSAL, CONTEXT_SPECIFIC } = asn1.Class;
type Node = forge.asn1.Asn1;

const sequence = (...parts: Node[]): Node => asn1.create(UNIVERSAL, asn1.Type.SEQUENCE, true, parts);
const primitive = (type: forge.asn1.Type, bytes: string): Node => asn1.create(UNIVERSAL, type, false, bytes);
const oid = (dotted: string): Node => primitive(asn1.Type.OID, asn1.oidToDer(dotted).getBytes());
const derOf = (node: Node): Buffer => Buffer.from(asn1.toDer(node).getBytes(), 'latin1');

const AES_CBC: Record<number, string | undefined> = {
  16: '2.16.840.1.101.3.4.1.2',
  24: '2.16.840.1.101.3.4.1.22',
  32: '2.16.840.1.101.3.4.1.42',
};

/** PKCS#10 around a CertificationRequestInfo. */
export function signedRequest(info: Buffer, key: KeyObject): Buffer {
  const algorithms: Record<string, Node | undefined> = {
    rsa: sequence(oid('1.2.840.113549.1.1.11'), primitive(asn1.Type.NULL, '')),
    ec: sequence(oid('1.2.840.10045.4.3.2')),
    ed25519: sequence(oid('1.3.101.112')),
  };
  const algorithm = algorithms[key.asymmetricKeyType ?? ''];
  if (!algorithm) throw invalid('the router cannot sign with this kind of key');
  const body = parsed('csr-info', () =>
    asn1.fromDer(info.toString('latin1'), { decodeBitStrings: false } as unknown as boolean),
  );
  const signature = sign(key.asymmetricKeyType === 'ed25519' ? null : 'sha256', info, key);
  return derOf(sequence(body, algorithm, primitive(asn1.Type.BITSTRING, `\0${signature.toString('latin1')}`)));
}

/** CMS EncryptedData, under AES-CBC. */
export function encryptedData(content: Buffer, key: Buffer): Buffer {
  const algorithm = AES_CBC[key.length];
  if (!algorithm) throw invalid('the symmetric key must have 16, 24 or 32 bytes');
  const iv = randomBytes(16);
  const cipher = createCipheriv(`aes-${key.length * 8}-cbc`, key, iv);
  const encrypted = Buffer.concat([cipher.update(content), cipher.final()]).toString('latin1');
  const info = sequence(
    oid('1.2.840.113549.1.7.1'),
    sequence(oid(algorithm), primitive(asn1.Type.OCTETSTRING, iv.toString('latin1'))),
    asn1.create(CONTEXT_SPECIFIC, asn1.Type.NONE, false, encrypted),
  );
  const data = sequence(primitive(asn1.Type.INTEGER, '\0'), info);
  return derOf(sequence(oid('1.2.840.113549.1.7.6'), asn1.create(CONTEXT_SPECIFIC, asn1.Type.NONE, true, [data])));
}
