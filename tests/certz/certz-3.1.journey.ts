import { orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { CALLS, statusOfCall } from '../../harness/dut/harmless-calls.js';
import { requireAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import type { Identity } from '../../harness/pki/x509.js';
import { messageOf, NotTried } from '../../harness/support/errors.js';
import { HeldSubscription } from '../common/held-subscription.js';
import { serverEntity } from './entities.js';
import { KEY_TYPES, type Family } from './fixtures.js';
import { certz } from './requirements.js';
import { Site } from './site.js';
import { finalizeOrThrow } from './ssl-profile.js';
import { judgeKeyType, judgeTelemetry, TELEMETRY_ROWS } from './steps.js';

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
    for (const kind of KEY_TYPES) {
      const family = await judgeKeyType(site, kind, 0);
      if (family) await rotateCertificate(site, family, kind);
    }
    for (const row of PER_KEY_TYPE) context.check(row).otherwiseSkip('mutual TLS works with neither key type');
  },
);

async function rotateCertificate(
  site: Site,
  { servers: [, next], clients: [client] }: Family,
  kind: string,
): Promise<void> {
  const { check } = site;
  const fateOfHeld = await holdSubscription(site, client);

  const chain = serverEntity(next);
  const rotation = await requireAccepted(check(rotate.clientKey, kind), site.profile.stage([chain]));
  await site.expectServed(check(rotate.liveBeforeFinalize, kind).on(rotation), next, client);
  await requireAccepted(check(rotate.clientKey, kind), finalizeOrThrow(rotation));
  if (!(await site.expectServed(check(rotate.clientKey, kind), next, client)))
    throw new NotTried('a finalized certificate is not served');

  if (await site.expectAdmitted(await site.trustCheck(rotate.partialUpload, `${kind}: the same client`), client)) {
    const [stranger] = (await site.otherFamily('stranger')).clients;
    if (await site.verifiesClients())
      await site.expectRefused(check(rotate.partialUpload, `${kind}: a stranger`), stranger, client);
  }
  await judgeTelemetry(site, next, { chain });

  if (!fateOfHeld) check(rotate.connectionsSurvive, kind).skip('the spare server takes no gNMI subscription');
  else check(rotate.connectionsSurvive, kind).equal(await fateOfHeld(), 'alive');
}

/** Resolves to a function that tells how the subscription and its connection have fared since. */
async function holdSubscription(
  { dut, server }: Site,
  identity: Identity,
): Promise<(() => Promise<string>) | undefined> {
  const connection = server.connect({ identity });
  const subscription = await orRefusal(HeldSubscription.open(dut, connection));
  if (subscription instanceof RpcError) return undefined;
  const { port } = connection.ends.suite;
  return async () => {
    const callFailure = await statusOfCall(dut, connection, CALLS.gnmiCapabilities).then(() => undefined, messageOf);
    const ending = await subscription.ending(0);
    connection.close();
    return ending ?? callFailure ?? (connection.ends.suite.port === port ? 'alive' : 'reconnected');
  };
}
