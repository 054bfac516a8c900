import { verifySignature } from './keys.js';
import { WireReader } from './wire-reader.js';

export const USER_CERTIFICATE = 1;
export const HOST_CERTIFICATE = 2;
export const CERTIFICATE_SUFFIX = '-cert-v01@openssh.com';

/** An OpenSSH certificate whose signature was made by the key in `caBlob`. Whether to trust that key is not settled. */
export interface Certificate {
  blob: Buffer;
  keyBlob: Buffer;
  type: number;
  principals: string[];
  validAfter: bigint;
  validBefore: bigint;
  criticalOptions: Map<string, string>;
  extensions: Map<string, string>;
  caBlob: Buffer;
}

const KEY_FIELD_COUNTS = new Map([
  ['ssh-ed25519', 1],
  ['ssh-rsa', 2],
  ['ecdsa-sha2-nistp256', 2],
  ['ecdsa-sha2-nistp384', 2],
  ['ecdsa-sha2-nistp521', 2],
]);

/** Undefined if the blob is no certificate, or its signature is wrong. */
export function parseCertificate(blob: Buffer): Certificate | undefined {
  try {
    return read(blob);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function read(blob: Buffer): Certificate | undefined {
  const reader = new WireReader(blob);
  const name = reader.text();
  const keyType = name.slice(0, -CERTIFICATE_SUFFIX.length);
  const fieldCount = KEY_FIELD_COUNTS.get(keyType);
  if (!name.endsWith(CERTIFICATE_SUFFIX) || !fieldCount) return undefined;

  reader.bytes(); // nonce
  const keyStart = reader.position;
  for (let field = 0; field < fieldCount; field++) reader.bytes();
  const keyFields = blob.subarray(keyStart, reader.position);
  const keyBlob = Buffer.concat([Buffer.of(0, 0, 0, keyType.length), Buffer.from(keyType), keyFields]);
  reader.uint64(); // serial
  const type = reader.uint32();
  reader.bytes(); // key id
  const principals = new WireReader(reader.bytes()).all((list) => list.text());
  const [validAfter, validBefore] = [reader.uint64(), reader.uint64()];
  const [criticalOptions, extensions] = [readOptions(reader.bytes()), readOptions(reader.bytes())];
  reader.bytes(); // reserved
  const caBlob = reader.bytes();
  const signed = blob.subarray(0, reader.position);
  if (!verifySignature(caBlob, signed, reader.bytes()) || !reader.isAtEnd) return undefined;
  return { blob, keyBlob, type, principals, validAfter, validBefore, criticalOptions, extensions, caBlob };
}

function readOptions(bytes: Buffer): Map<string, string> {
  return new Map(
    new WireReader(bytes).all((reader): [string, string] => {
      const [name, data] = [reader.text(), reader.bytes()];
      return [name, data.length > 0 ? new WireReader(data).text() : ''];
    }),
  );
}
