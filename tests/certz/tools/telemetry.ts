import { SECOND } from '../../../harness/kit/basics.js';
import type { Certificate } from '../../../harness/kit/certificates.js';
import { restingOn, skipping, type Checker } from '../../../harness/kit/journey.js';
import { echoOf, judgeEcho, judgeEchoIfReported, labelEchoes, leafName, type Echo } from '../../common/labels.js';
import { certz } from '../requirements.js';
import type { Entity } from './entities.js';
import type { Site } from './site.js';

const { version, createdOn, createdOnAsSent, leaves } = certz.telemetry;
export const LEAF_PREFIXES = {
  chain: 'certificate',
  bundle: 'ca-trust-bundle',
  crls: 'certificate-revocation-list-bundle',
};

export type Finalized = Partial<Record<keyof typeof LEAF_PREFIXES, Entity>>;

export const TELEMETRY_ROWS = [version, createdOn, createdOnAsSent, leaves];

/** A wrong value fails its own row. A missing leaf only misses `leaves`. Resolves to the names of the labels that are right. */
export async function judgeTelemetry(site: Site, server: Certificate, finalized: Finalized): Promise<Set<string>> {
  const { dut, check } = site;
  const sound = new Set<string>();
  await skipping(check, TELEMETRY_ROWS, async () => {
    const { state } = site.server;
    for (const [slot, labels] of Object.entries(finalized)) {
      const prefix = `${state}/${LEAF_PREFIXES[slot as keyof typeof LEAF_PREFIXES]}-`;
      const [versionEcho, timeEcho] = await labelEchoes(dut, prefix, labels);
      if (versionEcho.reading.unread) throw versionEcho.reading.unread;
      judgeEchoIfReported(check, version, versionEcho);
      judgeTime(check, timeEcho, slot === 'chain' ? server : undefined);
      for (const { reading, isRight } of [versionEcho, timeEcho]) {
        check(leaves, leafName(reading.path)).equal(reading.value === undefined ? 'absent' : 'present', 'present');
        if (isRight) sound.add(leafName(reading.path));
      }
    }
    judgeEcho(check, leaves, await echoOf(dut, `${state}/ssl-profile-id`, site.profile.id));
    // It came with YANG 0.7.0, which a device need not have.
    const expiry = `${state}/certificate-expires-on`;
    if ((await dut.gnmi.leaf(expiry)).value !== undefined)
      judgeEcho(check, leaves, await echoOf(dut, expiry, `${server.notAfter * SECOND}`));
  });
  return sound;
}

/** YANG leaves room for showing a certificate's own notBefore, so that only warns. */
function judgeTime(check: Checker, echo: Echo, certificate: Certificate | undefined): void {
  const ownTimes = certificate ? [`${certificate.notBefore}`, `${certificate.notBefore * SECOND}`] : [];
  const isOwnTime = ownTimes.includes(echo.reading.value ?? '');
  judgeEchoIfReported(check, createdOn, isOwnTime ? { ...echo, isRight: true } : echo);
  if (!certificate) return;
  if (echo.isRight || isOwnTime || echo.reading.value === undefined) judgeEchoIfReported(check, createdOnAsSent, echo);
  else check(createdOnAsSent).skip(restingOn(createdOn, 'the leaf shows neither time'));
}
