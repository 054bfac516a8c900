// Trust bundles of any size.
import { KeyObject, sign } from 'node:crypto';
import { promisify } from 'node:util';
import forge from 'node-forge';
import { newRoot, pemOf, type TlsKey } from './x509.js';

const { asn1 } = forge;
const { UNIVERSAL, CONTEXT_SPECIFIC } = asn1.Class;
const { SEQUENCE, SET, OID, INTEGER, BITSTRING, NONE } = asn1.Type;

const SIGNED_DATA = '1.2.840.113549.1.7.2';
const DATA = '1.2.840.113549.1.7.1';
const BATCH = 256;

const signAsync = promisify(sign);

/** A DER element around content that is already encoded. */
function wrapped(type: forge.asn1.Type, content: readonly Buffer[], tagClass = UNIVERSAL): Buffer {
  const isConstructed = tagClass !== UNIVERSAL || type === SEQUENCE || type === SET;
  const element = derOf(asn1.create(tagClass, type, false, Buffer.concat(content).toString('latin1')));
  // forge would want the content of a constructed element parsed, which is slow for 20,000 certificates.
  if (isConstructed) element.writeUInt8(element.readUInt8() | 0x20);
  return element;
}

function derOf(node: forge.asn1.Asn1): Buffer {
  return Buffer.from(asn1.toDer(node).getBytes(), 'latin1');
}

function oid(dotted: string): Buffer {
  return derOf(asn1.create(UNIVERSAL, OID, false, asn1.oidToDer(dotted).getBytes()));
}

export function pkcs7Of(certificates: readonly Buffer[]): string {
  return pemOf(pkcs7Der(certificates), 'PKCS7');
}

/** A certificates-only PKCS#7 SignedData. forge's own PKCS#7 writer knows only RSA certificates. */
export function pkcs7Der(certificates: readonly Buffer[]): Buffer {
  const signedData = wrapped(SEQUENCE, [
    wrapped(INTEGER, [Buffer.of(1)]),
    wrapped(SET, []),
    wrapped(SEQUENCE, [oid(DATA)]),
    wrapped(NONE, certificates, CONTEXT_SPECIFIC),
    wrapped(SET, []),
  ]);
  return wrapped(SEQUENCE, [oid(SIGNED_DATA), wrapped(NONE, [signedData], CONTEXT_SPECIFIC)]);
}

/**
 * Self-signed roots that only fill a bundle. Each has its own subject and serial number, but all share one key and are
 * stamped from one template: 20,000 RSA keys would take half an hour.
 */
export async function fillerRoots(key: TlsKey, count: number): Promise<Buffer[]> {
  const nameOf = (index: number): string => `Filler root ${`${index}`.padStart(6, '0')}`;
  const template = await newRoot(key, { commonName: nameOf(0) });
  const options = { decodeBitStrings: false } as unknown as boolean;
  const [body, algorithm] = (asn1.fromDer(template.der.toString('latin1'), options).value as forge.asn1.Asn1[]).map(
    derOf,
  ) as [Buffer, Buffer];
  const serialAt = body.indexOf(Buffer.from(template.serialNumber, 'hex'));
  const signer = KeyObject.from(key.pair.privateKey);

  async function stamp(index: number): Promise<Buffer> {
    const signed = Buffer.from(body.toString('latin1').replaceAll(nameOf(0), nameOf(index)), 'latin1');
    signed.writeUInt32BE(index, serialAt + 4);
    const signature = await signAsync(key.kind === 'ed25519' ? null : 'sha256', signed, signer);
    return wrapped(SEQUENCE, [signed, algorithm, wrapped(BITSTRING, [Buffer.of(0), signature])]);
  }

  const roots: Buffer[] = [];
  while (roots.length < count) {
    const start = roots.length;
    roots.push(
      ...(await Promise.all(
        Array.from({ length: Math.min(BATCH, count - start) }, (_, offset) => stamp(start + offset)),
      )),
    );
  }
  return roots;
}
