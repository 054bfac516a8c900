// A form of upload that the device takes. Each form that it should take and does not fails one row, and no other.
import type { TlsKeyKind } from '../../../harness/kit/certificates.js';
import { answerText, type RpcError } from '../../../harness/kit/grpc.js';
import { Unmet, type Checker } from '../../../harness/kit/journey.js';
import { certz } from '../requirements.js';
import { inDeprecatedFields, PACKINGS, serverEntity, type Entity } from './entities.js';
import { familyOf, KEY_TYPES } from './fixtures.js';

export interface Dialect {
  keyType: TlsKeyKind;
  usesDeprecatedFields: boolean;
  packing: 'pkcs7' | 'pemInPkcs7' | 'linkedList';
  /** How the device answered the last form that was tried in vain, for each aspect that had to give way. */
  refusals: Partial<Record<'fields' | 'packing', RpcError>>;
}

/** Offers a certificate with one root in each form, best first, and cancels each. */
export async function learnDialect(
  preferred: TlsKeyKind,
  offer: (entities: Entity[]) => Promise<RpcError | undefined>,
): Promise<Dialect | Unmet> {
  const rejections: RpcError[] = [];
  for (const keyType of new Set([preferred, ...KEY_TYPES])) {
    const { root, servers } = await familyOf(keyType, '1');
    const refusals: Dialect['refusals'] = {};
    for (const usesDeprecatedFields of [false, true]) {
      delete refusals.packing;
      let rejection: RpcError | undefined;
      for (const packing of ['pkcs7', 'pemInPkcs7', 'linkedList'] as const) {
        const entities = [serverEntity(servers[0]), PACKINGS[packing]([root.der])];
        rejection = await offer(usesDeprecatedFields ? entities.map(inDeprecatedFields) : entities);
        if (!rejection) return { keyType, usesDeprecatedFields, packing, refusals };
        if (rejection.isAboutAccess) throw rejection;
        rejections.push(rejection);
        refusals.packing ??= rejection;
      }
      refusals.fields ??= rejection;
    }
  }
  const subject = 'an upload of a certificate, its key and one root, in any form';
  return new Unmet(certz.rotate.clientKey, { subject, expected: 'accepted', actual: answerText(rejections[0]) });
}

/** For whatever needs a bundle of several roots, on a device that takes only a list of one. */
export function withoutPkcs7({ packing, refusals }: Dialect): Unmet | undefined {
  if (packing !== 'linkedList') return undefined;
  const subject = 'trust_bundle_pkcs7';
  return new Unmet(certz.trust.pkcs7, { subject, expected: 'accepted', actual: answerText(refusals.packing) });
}

export function withoutRawFields({ usesDeprecatedFields, refusals }: Dialect): Unmet | undefined {
  if (!usesDeprecatedFields) return undefined;
  const actual = `${answerText(refusals.fields)}. The deprecated fields are taken, so the other rows use those`;
  return new Unmet(certz.rotate.clientKey, {
    subject: 'raw_certificate and raw_private_key',
    expected: 'accepted',
    actual,
  });
}

/** Reports the forms that the device refuses. */
export function judgeForms(check: Checker, dialect: Dialect): void {
  for (const { row, mismatch } of [withoutRawFields(dialect), withoutPkcs7(dialect)].filter(
    (unmet) => unmet !== undefined,
  ))
    check(row, mismatch.subject).holds(false, mismatch.expected, mismatch.actual);
}
