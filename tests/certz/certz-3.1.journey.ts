import { status } from '@grpc/grpc-js';
import type { Identity } from '../../harness/kit/certificates.js';
import { CALLS, orRefusal, RpcError, statusOfCall } from '../../harness/kit/grpc.js';
import { journey, messageOf, orSkip, requireAccepted, restingOn } from '../../harness/kit/journey.js';
import { HeldSubscription } from '../common/held-subscription.js';
import { certz } from './requirements.js';
import { withoutRawFields } from './tools/dialect.js';
import { serverEntity } from './tools/entities.js';
import type { Family } from './tools/fixtures.js';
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
    const site = await Site.open(context);
    const refusal = withoutRawFields(await site.profile.dialect());
    if (refusal) context.check(rotate.clientKey).skip(refusal);

    await withEachKeyType(site, PER_KEY_TYPE, async (kind) =>
      rotateCertificate(site, await judgeKeyType(site, kind, 0), kind),
    );
  },
);

async function rotateCertificate(
  site: Site,
  { servers: [, next], clients: [client] }: Family,
  kind: string,
): Promise<void> {
  const { check } = site;
  const fateOfHeld = await holdSubscription(site, client, kind);

  const chain = serverEntity(next);
  const isServed = async (): Promise<boolean> =>
    (await site.awaitServed(next, client)).served?.equals(next.der) === true;
  const alone = check(rotate.partialUpload, `${kind}: a certificate alone`);
  const rotation = await requireAccepted(alone, site.profile.stage([chain]));
  const wasLive = await isServed();
  await requireAccepted(check(rotate.clientKey, kind), finalizeOrThrow(rotation));
  // Beside its root a certificate is known to take effect, so only its being alone can be at fault.
  if (!(await site.expectServed(alone, next, client)))
    throw restingOn(rotate.partialUpload, 'a certificate alone is not served');
  check(rotate.liveBeforeFinalize, kind)
    .on(rotation)
    .holds(wasLive, 'the upload is served', wasLive ? 'it is' : 'the earlier certificate is served');
  await site.expectServed(check(rotate.clientKey, kind), next, client);

  const [stranger] = (await site.otherFamily('stranger')).clients;
  if ((await site.expectTrusted(rotate.partialUpload, `${kind}: the same client`, client)) && !(await site.openness()))
    await site.expectRefused(check(rotate.partialUpload, `${kind}: a stranger`), stranger, client);
  await judgeTelemetry(site, next, { chain });
  if (fateOfHeld) check(rotate.connectionsSurvive, kind).equal(await fateOfHeld(), 'alive');
}

/** Resolves to a function that tells how the subscription and its connection have fared since. */
async function holdSubscription(
  { dut, server, check }: Site,
  identity: Identity,
  kind: string,
): Promise<(() => Promise<string>) | undefined> {
  const connection = server.connect({ identity });
  const subscription = await orSkip(orRefusal(HeldSubscription.open(dut, connection)));
  if (subscription instanceof Error) {
    // A denied call has a connection all the same.
    const isDenied = subscription instanceof RpcError && subscription.code === status.PERMISSION_DENIED;
    const reason = isDenied ? 'the test client is denied a gNMI subscription' : 'the server takes no gNMI subscription';
    check(rotate.connectionsSurvive, `${kind}: a subscription`).skip(reason);
    if (!isDenied) return undefined;
  }
  const { port } = connection.ends.suite;
  return async () => {
    const callFailure = await statusOfCall(dut, connection, CALLS.gnmiCapabilities).then(() => undefined, messageOf);
    const ending = subscription instanceof Error ? undefined : await subscription.ending(0);
    connection.close();
    return ending ?? callFailure ?? (connection.ends.suite.port === port ? 'alive' : 'reconnected');
  };
}
