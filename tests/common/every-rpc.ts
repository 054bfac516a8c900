// One request for each RPC that the suite knows. None changes anything, even where it is admitted.
import { wirePath } from '../../harness/kit/gnmi.js';
import { CALLS, GNSI_PROBES, harmless, type HarmlessCall } from '../../harness/kit/grpc.js';
import { orSkip, Skip, type JourneyContext } from '../../harness/kit/journey.js';
import { Encoding, gNMI, SubscriptionList_Mode } from '../../proto/gen/gnmi/gnmi_pb.js';
import { RebootMethod, System } from '../../proto/gen/gnoi/system_pb.js';
import { Acctz, AcctzStream } from '../../proto/gen/gnsi/acctz_pb.js';
import { Certz, CSRSuite } from '../../proto/gen/gnsi/certz_pb.js';
import { addScratchProfile } from '../certz/tools/scratch-profiles.js';

/**
 * Invalid twice over, by its method and by its component. Even so, send it only where it has to be refused at the door,
 * unless the run has the consent `reboot`.
 */
export const INVALID_REBOOT = harmless(System.method.reboot, {
  method: RebootMethod.UNKNOWN,
  subcomponents: [{ elem: [{ name: 'components' }, { name: 'component', key: { name: 'gnsi-conformance-absent' } }] }],
});

const FROM_THE_START = { timestamp: {} };

/**
 * A Rotate stream is closed without a message. AddProfile needs `duplicateProfileCall`. gRIBI's Flush is never sent,
 * since a device that misread it would lose its routes.
 */
export const EVERY_RPC: readonly HarmlessCall[] = [
  CALLS.gnmiCapabilities,
  CALLS.gnmiGet,
  CALLS.gnmiSet,
  harmless(gNMI.method.subscribe, {
    request: {
      case: 'subscribe',
      value: {
        mode: SubscriptionList_Mode.ONCE,
        encoding: Encoding.PROTO,
        subscription: [{ path: wirePath('/system/config/hostname') }],
      },
    },
  }),
  CALLS.gnoiTime,
  CALLS.gnoiPing,
  harmless(System.method.rebootStatus, {}),
  INVALID_REBOOT,
  CALLS.gribiGet,
  CALLS.gribiModify,
  CALLS.p4rtCapabilities,
  { ...harmless(AcctzStream.method.recordSubscribe, FROM_THE_START), isEndless: true },
  { ...harmless(Acctz.method.recordSubscribe, FROM_THE_START), isEndless: true },
  CALLS.authzGet,
  CALLS.authzProbe,
  CALLS.authzRotate,
  CALLS.certzList,
  GNSI_PROBES.certzRotate,
  GNSI_PROBES.certzDelete,
  harmless(Certz.method.canGenerateCSR, {
    params: {
      csrSuite: CSRSuite.CSRSUITE_X509_KEY_TYPE_RSA_2048_SIGNATURE_ALGORITHM_SHA_2_256,
      commonName: 'gnsi-conformance',
    },
  }),
  harmless(Certz.method.getIntegrityManifest, {}),
  GNSI_PROBES.publicKeys,
  GNSI_PROBES.canGenerateKey,
  GNSI_PROBES.accountRotate,
  GNSI_PROBES.hostRotate,
  GNSI_PROBES.pathzGet,
  GNSI_PROBES.pathzProbe,
  GNSI_PROBES.pathzRotate,
];

/** The only harmless AddProfile names a test profile that is there already. This adds one: a change of kind `ssl-profile`. */
export async function duplicateProfileCall(context: JourneyContext): Promise<HarmlessCall | Skip> {
  const id = await orSkip(addScratchProfile(context));
  return id instanceof Skip ? id : harmless(Certz.method.addProfile, { sslProfileId: id });
}
