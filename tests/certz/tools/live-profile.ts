// For requests that a device may apply to the profile of its management server: those with a blank, unknown or default id.
import {
  managementCertificate,
  readPlace,
  textOfReading,
  type Place,
  type Step,
} from '../../../harness/kit/changes.js';
import { orSkip, requireConsent, Skip, type JourneyContext } from '../../../harness/kit/journey.js';
import { serverPath } from '../../common/grpc-servers.js';
import { managementServerName } from '../../common/management-server.js';
import { serverEntity, type Entity } from './entities.js';
import { Management } from './management.js';
import { readBackOfManagement } from './scratch-profiles.js';
import type { SslProfile } from './ssl-profile.js';

/** Journals that the management server is read back, after its way back if there is one. Skips without the consent. */
export async function guardLiveProfile(context: JourneyContext): Promise<void> {
  const { dut, changes, options } = context;
  requireConsent(options, 'default-profile');
  if (dut.testTls.isOnManagement) return;
  const undo = await bundleReadBack(context);
  if (undo.length > 0)
    changes.anticipate({ kind: 'default-profile', description: 'a test trust bundle on the management server', undo });
  const guarded = await orSkip(
    Management.open(context, 'an upload may reach the live profile').then((management) => management.guard()),
  );
  if (!(guarded instanceof Skip)) return;
  changes.anticipate(readBackOfManagement('default-profile', await managementCertificate(dut)));
  dut.testTls.isOnManagement = true;
}

/** Of a certificate and a trust bundle, the one that the suite's own connection does not depend on. */
export async function dispensableEntity({ dut }: JourneyContext, profile: SslProfile): Promise<Entity> {
  const { tls } = dut.config.grpc.gnsi;
  const { root, servers } = await profile.homeFamily();
  return tls && tls.cert ? serverEntity(servers[0]) : profile.bundleOf([root.der]);
}

/** No handshake shows a trust bundle to a client without a certificate, but its version may. */
async function bundleReadBack({ dut }: JourneyContext): Promise<Step[]> {
  const name = await managementServerName(dut);
  if (name === undefined) return [];
  const place: Place = { read: 'gnmi', path: `${serverPath(name)}/state/ca-trust-bundle-version`, inState: true };
  const found = await orSkip(readPlace(dut, place));
  if (found instanceof Skip) return [];
  return [{ do: 'revert', parts: [{ spot: { place, before: textOfReading(found), made: [] } }] }];
}
