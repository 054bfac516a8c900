// The certificates that a device has of its own, and what each has to be when it is served.
import type { X509Certificate } from 'node:crypto';
import {
  Certificate_CertSource as CertSource,
  Certificate_KeySource as KeySource,
} from '../../../proto/gen/gnsi/certz_pb.js';
import { X509_PEM, type nodeOf } from './entities.js';

export interface OnboardSource {
  name: string;
  node: ReturnType<typeof nodeOf>;
  expected: string;
  /** `idevid` is what the device has served for that source, if anything. */
  fits: (served: X509Certificate, idevid: X509Certificate | undefined) => boolean;
}

function source(certificate: CertSource, key: KeySource, expected: string, fits: OnboardSource['fits']): OnboardSource {
  const certificateType = { case: 'certSource', value: certificate } as const;
  const node = { ...X509_PEM, certificateType, privateKeyType: { case: 'keySource', value: key } as const };
  return { name: `the source ${CertSource[certificate]}`, node, expected, fits };
}

const isSelfSigned = (served: X509Certificate): boolean => served.verify(served.publicKey);

export const IDEVID = source(
  CertSource.IDEVID,
  KeySource.IDEVID_TPM,
  'one that a CA has issued',
  (served) => !isSelfSigned(served),
);

/** The IDevID comes first. */
export const ONBOARD_SOURCES = [
  IDEVID,
  source(
    CertSource.OIDEVID,
    KeySource.IDEVID_TPM,
    'another one than the IDevID, for its key',
    (served, idevid) => !idevid || (served.publicKey.equals(idevid.publicKey) && !served.raw.equals(idevid.raw)),
  ),
  source(CertSource.SELFSIGNED, KeySource.SELFSIGNED, 'a self-signed one', isSelfSigned),
];
