// Real RPCs that change nothing, for seeing who gets through.
import type { DescMessage, MessageInitShape } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import { Encoding, gNMI } from '../../proto/gen/gnmi/gnmi_pb.js';
import { System } from '../../proto/gen/gnoi/system_pb.js';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { Credentialz, KeyGen } from '../../proto/gen/gnsi/credentialz_pb.js';
import { Mode, Pathz, PolicyInstance } from '../../proto/gen/gnsi/pathz_pb.js';
import { AFTType, gRIBI } from '../../proto/gen/gribi/gribi_pb.js';
import { P4Runtime } from '../../proto/gen/p4/p4runtime_pb.js';
import { wirePath } from '../clients/gnmi/client.js';
import { rpcName, type GrpcConnection, type Headers, type Method } from '../clients/grpc/connection.js';
import { orRefusal, RpcError } from '../clients/grpc/errors.js';
import { Deadline } from '../support/waiting.js';
import { serviceOf, type GrpcServiceName } from '../testbed/dut-config.js';
import type { Reach } from './reach.js';

export interface HarmlessCall {
  rpc: string;
  service: GrpcServiceName;
  method: Method<DescMessage, DescMessage>;
  /** Absent for a stream that is closed without a message. */
  request: MessageInitShape<DescMessage> | undefined;
  /** Its stream does not end by itself. */
  isEndless?: boolean;
  headers?: Headers;
}

export function harmless<In extends DescMessage, Out extends DescMessage>(
  method: Method<In, Out>,
  request?: MessageInitShape<In>,
): HarmlessCall {
  return { rpc: rpcName(method), service: serviceOf(method), method, request };
}

export const CALLS = {
  gnmiCapabilities: harmless(gNMI.method.capabilities, {}),
  gnmiGet: harmless(gNMI.method.get, { path: [wirePath('/system/config/hostname')], encoding: Encoding.JSON_IETF }),
  gnmiSet: harmless(gNMI.method.set, {}),
  gnoiTime: harmless(System.method.time, {}),
  gnoiPing: harmless(System.method.ping, { destination: '127.0.0.1', count: 1 }),
  gribiGet: harmless(gRIBI.method.get, { networkInstance: { case: 'all', value: {} }, aft: AFTType.NEXTHOP }),
  gribiModify: harmless(gRIBI.method.modify),
  p4rtCapabilities: harmless(P4Runtime.method.capabilities, {}),
  certzList: harmless(Certz.method.getProfileList, {}),
  authzGet: harmless(Authz.method.get, {}),
  authzProbe: harmless(Authz.method.probe, { user: 'gnsi-conformance', rpc: '/gnmi.gNMI/Get' }),
  authzRotate: harmless(Authz.method.rotate),
};

/** Further calls to gNSI. A Rotate stream that carries no request changes nothing. */
export const GNSI_PROBES = {
  certzRotate: harmless(Certz.method.rotate),
  certzDelete: harmless(Certz.method.deleteProfile, { sslProfileId: 'gnsi-conformance-never-added' }),
  publicKeys: harmless(Credentialz.method.getPublicKeys, {}),
  accountRotate: harmless(Credentialz.method.rotateAccountCredentials),
  hostRotate: harmless(Credentialz.method.rotateHostParameters),
  canGenerateKey: harmless(Credentialz.method.canGenerateKey, { keyParams: KeyGen.SSH_KEY_TYPE_EDDSA_ED25519 }),
  pathzGet: harmless(Pathz.method.get, { policyInstance: PolicyInstance.ACTIVE }),
  pathzProbe: harmless(Pathz.method.probe, {
    user: 'gnsi-conformance',
    path: wirePath('/system'),
    mode: Mode.READ,
    policyInstance: PolicyInstance.ACTIVE,
  }),
  pathzRotate: harmless(Pathz.method.rotate),
};

export const ONE_CALL_PER_SERVICE = [
  CALLS.gnmiCapabilities,
  CALLS.gnoiTime,
  CALLS.certzList,
  CALLS.gribiGet,
  CALLS.p4rtCapabilities,
];

/** Each service that answers at once has one of these, however little of it is implemented. */
export const GNSI_CALLS = [
  CALLS.authzGet,
  CALLS.certzList,
  CALLS.authzRotate,
  GNSI_PROBES.certzRotate,
  GNSI_PROBES.pathzRotate,
  GNSI_PROBES.accountRotate,
];

/** Resolves to OK at the first response or a clean end, or else to the device's status. A broken transport throws. */
export async function statusOfCall(dut: Reach, connection: GrpcConnection, call: HarmlessCall): Promise<status> {
  return (await refusalOfCall(dut, connection, call))?.code ?? status.OK;
}

export async function refusalOfCall(
  { deadlines }: Reach,
  connection: GrpcConnection,
  { method, request, isEndless, headers }: HarmlessCall,
): Promise<RpcError | undefined> {
  const stream = connection.open(method, undefined, undefined, headers);
  if (request) stream.send(request);
  // Some devices end a subscription whose client has finished sending.
  if (!isEndless || method.methodKind !== 'bidi_streaming') stream.halfClose();
  const answer = await orRefusal(stream.receive(deadlines.rpc));
  // A cancel could reach the device before it has accounted a call whose status is about to follow.
  if (answer && !isEndless && !(answer instanceof RpcError))
    await orRefusal(stream.awaitNext(new Deadline(deadlines.streamEnd)));
  stream.cancel();
  return answer instanceof RpcError ? answer : undefined;
}
