// What the gNSI services of sonic-net/sonic-gnmi were seen to do at commit 5ec1c20b, with pathz switched on and authz not.
import { status } from '@grpc/grpc-js';
import { GetRequest_DataType as DataType } from '../../../proto/gen/gnmi/gnmi_pb.js';
import { Acctz, AcctzStream } from '../../../proto/gen/gnsi/acctz_pb.js';
import { Authz } from '../../../proto/gen/gnsi/authz_pb.js';
import { Certz } from '../../../proto/gen/gnsi/certz_pb.js';
import { Credentialz } from '../../../proto/gen/gnsi/credentialz_pb.js';
import { Pathz } from '../../../proto/gen/gnsi/pathz_pb.js';
import { StatusError } from '../../basics/status-error.js';
import { fault } from '../../faults/fault.js';
import type { Call } from '../../rpc/call.js';
import { editErrors, withoutRpcs } from '../../seams/calls.js';
import { editTestbed, wrap } from '../../seams/wrap.js';
import { SONIC_LOOKS } from '../sonic.js';
import { standIn } from '../stand-in.js';
import { certzGaps } from './certz.js';
import { credentialzGaps } from './credentialz.js';
import { authzGaps, pathzGaps } from './policies.js';

const ABSENT_RPCS = [
  ...Acctz.methods,
  ...AcctzStream.methods,
  Authz.method.get,
  Authz.method.probe,
  Certz.method.addProfile,
  Certz.method.deleteProfile,
  Certz.method.getProfileList,
  Credentialz.method.canGenerateKey,
  Credentialz.method.getPublicKeys,
  Pathz.method.get,
  Pathz.method.probe,
];

/** The codes that a rotation ends with as they are. Any other becomes ABORTED, that of a concurrent one too. */
function keptCodes({ method }: Call): status[] {
  const aboutAccess = [status.UNAUTHENTICATED, status.PERMISSION_DENIED];
  if (method.parent === Certz) return aboutAccess;
  return [...aboutAccess, method.parent === Credentialz ? status.UNIMPLEMENTED : status.ALREADY_EXISTS];
}

export const SONIC_WITH_GAPS = fault(
  'authz.service.rpcs:sonic',
  "The stand-in of SONiC with that server's real gaps: missing RPCs, one profile, ABORTED for most rejections, and more",
  (router) => {
    standIn(SONIC_LOOKS).apply(router);
    editTestbed(router, (dut) => {
      delete dut.profile?.gnsiVersion;
    });
    for (const gaps of [withoutRpcs(...ABSENT_RPCS), authzGaps, pathzGaps, certzGaps, credentialzGaps]) gaps(router);
    editErrors(router, (call, code) =>
      call.method.name.startsWith('Rotate') && !keptCodes(call).includes(code) ? status.ABORTED : code,
    );
    wrap(router.gnmi, 'get', (get, request, call) => {
      if (request.type !== DataType.ALL) throw new StatusError(status.UNIMPLEMENTED, 'the only type of Get is ALL');
      return get(request, call);
    });
  },
  [
    'authz.enforce.real-calls',
    'authz.rotate.concurrent-unavailable',
    'authz.telemetry.counters',
    'authz.validate.malformed',
    'authz.validate.no-allow-rules',
    'authz.validate.policy-name',
    'authz.validate.unknown-member',
    'certz.csr.fields',
    'certz.csr.generate',
    'certz.rotate.blank-profile',
    'certz.rotate.client-key',
    'certz.service.rpcs',
    'certz.trust.pkcs7',
    'certz.version.reuse-rejected',
    'credentialz.ca.login',
    'credentialz.hiba.tool-accepted',
    'credentialz.host.imported-key',
    'credentialz.keys.login',
    'credentialz.methods.password-disabled',
    'credentialz.password.hashed',
    'credentialz.rotate.invalid-keeps-old',
    'credentialz.service.rpcs',
    'credentialz.version.reuse-rejected',
    'pathz.enforce.read',
    'pathz.enforce.write',
    'pathz.rotate.concurrent-unavailable',
    'pathz.rotate.rollback',
    'pathz.rotate.subscriptions-dropped',
    'pathz.service.rpcs',
    'pathz.telemetry.sandbox',
  ],
);
