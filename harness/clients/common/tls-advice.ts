// Why a device's certificate was not trusted, and a setting with which it would be.
import { X509Certificate } from 'node:crypto';
import { isIP } from 'node:net';

export interface Objection {
  cause: string;
  advice: string;
}

/** `code` is OpenSSL's or Node's. `key` is where the testbed has the settings, such as grpc.tls. */
export function objectionTo(der: Buffer, code: string, key: string): Objection {
  const certificate = new X509Certificate(der);
  const { fingerprint256, validFrom, validTo } = certificate;
  const [subject, issuer] = [certificate.subject, certificate.issuer].map(inOneLine);
  const pin = `set ${key}.fingerprint to ${fingerprint256}, which trusts this one certificate as it is`;
  const [isEarly, isLate] = [Date.now() < Date.parse(validFrom), Date.now() > Date.parse(validTo)];
  // OpenSSL names one flaw only, and no CA mends this one.
  if (isEarly || isLate)
    return {
      cause: `the device's certificate (${subject}) ${isLate ? 'has expired' : 'is not valid yet'}: it is for ${validFrom} to ${validTo}`,
      advice: `${isLate ? 'Renew it' : "Check this machine's clock"}, or ${pin}`,
    };
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') {
    const names = namesOf(certificate);
    const usable = names.map((name) => name.replace(/^\*\./, 'any.')).find((name) => isFor(certificate, name));
    return {
      cause: `the device's certificate is for another name (${names.join(', ') || 'it holds none'})`,
      advice: usable ? `Set ${key}.serverName to ${usable}` : `No name would match it, so ${pin}`,
    };
  }
  const isAboutIssuer = /SELF_SIGNED|ISSUER|LEAF_SIGNATURE|SIGNATURE_FAILURE/.test(code);
  const origin = subject === issuer ? 'is self-signed' : `was issued by ${issuer}`;
  return {
    cause: `the device's certificate is not trusted (${code}): ${subject} ${origin}`,
    advice: isAboutIssuer ? `Set ${key}.ca to the CA that issued it, or ${pin}` : `Replace it, or ${pin}`,
  };
}

/** An empty one is undefined, whatever the types say. */
export function inOneLine(name: string | undefined): string {
  return name?.replaceAll('\n', ', ') ?? 'no subject';
}

export function namesOf({ subjectAltName = '', subject }: X509Certificate): string[] {
  const alternatives = [...subjectAltName.matchAll(/(?:DNS|IP Address):([^,]+)/g)];
  const common = [...inOneLine(subject).matchAll(/(?:^|, )CN=([^,]+)/g)];
  return [...new Set([...alternatives, ...common].map(([, name = '']) => name))];
}

function isFor(certificate: X509Certificate, name: string): boolean {
  if (isIP(name)) return certificate.checkIP(name) !== undefined;
  return /^[\w.-]+$/.test(name) && certificate.checkHost(name) !== undefined;
}

const IS_OLD =
  /UNSUPPORTED_PROTOCOL|PROTOCOL_VERSION|KEY_TOO_SMALL|DH_PARAM|LEGACY|WRONG_SIGNATURE_TYPE|INSUFFICIENT_SECURITY|NO_SHARED/;

/** For a handshake that OpenSSL has ended with this code. */
export function handshakeObjection(code: string, key: string): Objection {
  const legacy = `set ${key}.legacy to true`;
  if (IS_OLD.test(code))
    return {
      cause: `the TLS handshake failed (${code})`,
      advice: `The device's TLS is too old or weak. To allow that, ${legacy}`,
    };
  if (!code.includes('ALERT'))
    return {
      cause: `the TLS handshake failed (${code})`,
      advice: key === 'grpc.tls' ? 'If the port is plaintext, set grpc.tls to false' : 'Check the port',
    };
  const alternative = code.includes('HANDSHAKE_FAILURE') ? `. If it has only old ciphers, ${legacy}` : '';
  return {
    cause: `the device refused the TLS handshake (${code})`,
    advice: `It may need a client certificate: check ${key}.cert and key${alternative}`,
  };
}
