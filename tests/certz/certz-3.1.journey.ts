import { journey, requireAccepted, restingOn } from '../../harness/kit/journey.js';
import { certz } from './requirements.js';
import { withoutRawFields } from './tools/dialect.js';
import { serverEntity } from './tools/entities.js';
import { holdSubscription } from './tools/held-connection.js';
import { Site } from './tools/site.js';
import { finalizeOrThrow } from './tools/ssl-profile.js';
import { judgeKeyType, withEachKeyType } from './tools/steps.js';
import { judgeTelemetry, TELEMETRY_ROWS } from './tools/telemetry.js';

const { rotate, tls } = certz;
const PER_KEY_TYPE = [
  rotate.clientKey,
  rotate.liveBeforeFinalize,
  rotate.partialUpload,
  rotate.connectionsSurvive,
  ...TELEMETRY_ROWS,
];

export default journey(
  'Certz-3.1',
  { title: 'Server certificate rotation', needs: ['certz'], requirements: [tls.keyTypes, ...PER_KEY_TYPE] },
  async (context) => {
    const { check } = context;
    const site = await Site.open(context);
    const refusal = withoutRawFields(await site.profile.dialect());
    if (refusal) check(rotate.clientKey).skip(refusal);

    await withEachKeyType(site, PER_KEY_TYPE, async (kind) => {
      // 1. Start with certificate a, and see that it is served.
      const { servers, clients } = await judgeKeyType(site, kind, 0);
      const [[, certificateB], [client]] = [servers, clients];

      // 2. Connect a client, which stays connected throughout.
      const fateOfHeld = await holdSubscription(site, client, kind);

      // 3. Upload certificate b and its key, without a trust bundle.
      const chain = serverEntity(certificateB);
      const alone = check(rotate.partialUpload, `${kind}: a certificate alone`);
      const rotation = await requireAccepted(alone, site.profile.stage([chain]));

      // 4. Probe: note whether a new connection is served b already.
      const { served } = await site.awaitServed(certificateB, client);
      const wasLive = served?.equals(certificateB.der) === true;

      // 5. Finalize.
      await requireAccepted(check(rotate.clientKey, kind), finalizeOrThrow(rotation));

      // 6. Certificate b is served, and was at the probe.
      // Beside its root a certificate is known to take effect, so only its being alone can be at fault.
      if (!(await site.expectServed(alone, certificateB, client)))
        throw restingOn(rotate.partialUpload, 'a certificate alone is not served');
      check(rotate.liveBeforeFinalize, kind)
        .on(rotation)
        .holds(wasLive, 'the upload is served', wasLive ? 'it is' : 'the earlier certificate is served');
      await site.expectServed(check(rotate.clientKey, kind), certificateB, client);

      // 7. The trust bundle is as it was: the same client gets in, and a stranger does not.
      const [stranger] = (await site.otherFamily('stranger')).clients;
      const isTrusted = await site.expectTrusted(rotate.partialUpload, `${kind}: the same client`, client);
      if (isTrusted && !(await site.openness()))
        await site.expectRefused(check(rotate.partialUpload, `${kind}: a stranger`), stranger, client);

      // 8. Telemetry shows the version and the times of b.
      await judgeTelemetry(site, certificateB, { chain });

      // 9. The connection of step 2 was never disturbed.
      if (fateOfHeld) check(rotate.connectionsSurvive, kind).equal(await fateOfHeld(), 'alive');
    });
  },
);
