import 'reflect-metadata';
import { KeyObject, type webcrypto } from 'node:crypto';
import { isIP } from 'node:net';
import * as x509 from '@peculiar/x509';

export interface TlsIdentity {
  cert: string;
  key: string;
}

export interface FactoryCertificates {
  ca: string;
  /** In SEC 1, the one form of an EC key that featureprofiles reads. */
  caKey: string;
  server: TlsIdentity;
  /** Logs in as the account that its common name names. */
  client: TlsIdentity;
  /** For the server's key, from the CA of an owner. It stands in for the oIDevID, as `server` does for the IDevID. */
  owned: TlsIdentity;
  selfSigned: TlsIdentity;
}

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const DAY_MS = 86_400_000;

/** A new CA with one server and one client certificate, and the other on-board ones. */
export async function makeFactoryCertificates(
  hosts: readonly string[],
  username: string,
): Promise<FactoryCertificates> {
  const newKeys = (): Promise<webcrypto.CryptoKeyPair> =>
    crypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify']);
  const common = {
    notBefore: new Date(Date.now() - DAY_MS),
    notAfter: new Date(Date.now() + 365 * DAY_MS),
    signingAlgorithm: ALGORITHM,
  };
  const caKeys = await newKeys();
  const ca = await x509.X509CertificateGenerator.createSelfSigned({
    ...common,
    name: 'CN=Reference router CA',
    keys: caKeys,
    extensions: [
      new x509.BasicConstraintsExtension(true, 0, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign, true),
      await x509.SubjectKeyIdentifierExtension.create(caKeys.publicKey),
    ],
  });

  async function issue(
    name: string,
    usage: string,
    names: x509.JsonGeneralName[],
    keys: webcrypto.CryptoKeyPair,
    issuer = { subject: ca.subject, keys: caKeys },
  ): Promise<TlsIdentity> {
    const certificate = await x509.X509CertificateGenerator.create({
      ...common,
      subject: `CN=${name}`,
      issuer: issuer.subject,
      publicKey: keys.publicKey,
      signingKey: issuer.keys.privateKey,
      extensions: [
        new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
        new x509.ExtendedKeyUsageExtension([usage]),
        new x509.SubjectAlternativeNameExtension(names),
        await x509.AuthorityKeyIdentifierExtension.create(issuer.keys.publicKey),
      ],
    });
    const key = KeyObject.from(keys.privateKey).export({ type: 'pkcs8', format: 'pem' });
    return { cert: `${certificate.toString('pem')}\n`, key: key.toString() };
  }

  const serverNames = [...new Set(hosts)].map((value): x509.JsonGeneralName => ({
    type: isIP(value) ? 'ip' : 'dns',
    value,
  }));
  const [serverKeys, clientKeys, ownerKeys, ownKeys] = await Promise.all([newKeys(), newKeys(), newKeys(), newKeys()]);
  const { serverAuth, clientAuth } = x509.ExtendedKeyUsage;
  return {
    ca: `${ca.toString('pem')}\n`,
    caKey: KeyObject.from(caKeys.privateKey).export({ type: 'sec1', format: 'pem' }).toString(),
    server: await issue('reference', serverAuth, serverNames, serverKeys),
    client: await issue(
      username,
      clientAuth,
      [{ type: 'url', value: `spiffe://reference.example/${username}` }],
      clientKeys,
    ),
    owned: await issue('reference', serverAuth, serverNames, serverKeys, { subject: 'CN=Owner CA', keys: ownerKeys }),
    selfSigned: await issue('reference', serverAuth, serverNames, ownKeys, { subject: 'CN=reference', keys: ownKeys }),
  };
}
