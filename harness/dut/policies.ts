// What authz and pathz have in common: one policy for the device, which Get reads and Rotate replaces.
import {
  create,
  fromBinary,
  toBinary,
  type DescMessage,
  type DescMethod,
  type MessageInitShape,
} from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import {
  AuthorizationPolicySchema,
  Pathz,
  PolicyInstance,
  type AuthorizationPolicy,
} from '../../proto/gen/gnsi/pathz_pb.js';
import { orRefusal, RpcError } from '../clients/grpc/errors.js';
import type { AnyRotation, RotationKind } from '../clients/grpc/rotation.js';
import type { Dut } from './dut.js';

/** A policy with its labels, as a journal holds it. `content` is JSON for authz, and protobuf in base64 for pathz. */
export interface StoredPolicy {
  version: string;
  /** Seconds since the epoch, in decimal. */
  createdOn: string;
  content: string;
}

export interface PolicyService {
  name: 'authz' | 'pathz';
  rpcs: Record<'get' | 'probe', DescMethod>;
  /** The policy in force. */
  get(dut: Dut): Promise<StoredPolicy>;
  /** Uploads on a new stream, waiting out the lock of one that is ending. A rejection is thrown. */
  stage(dut: Dut, policy: StoredPolicy, forceOverwrite?: boolean): Promise<AnyRotation>;
  /** Uploads on a stream that `stage` has opened. A rejection is thrown. */
  restage(rotation: AnyRotation, policy: StoredPolicy, forceOverwrite?: boolean): Promise<unknown>;
  /** Like `stage` with force_overwrite, but a lock is thrown as a rejection. */
  forceAtOnce(dut: Dut, policy: StoredPolicy): Promise<AnyRotation>;
  /** Uploads on a new stream at once. Resolves to the rejection, if any, and cancels. */
  intrude(dut: Dut, policy: StoredPolicy): Promise<RpcError | undefined>;
}

const finalize = { rotateRequest: { case: 'finalizeRotation', value: {} } } as const;

export const AUTHZ_ROTATION = { method: Authz.method.rotate, finalize };
export const PATHZ_ROTATION = { method: Pathz.method.rotate, finalize };

function uploadOf<Policy>(
  { version, createdOn }: StoredPolicy,
  policy: Policy,
  forceOverwrite = false,
): {
  forceOverwrite: boolean;
  rotateRequest: { case: 'uploadRequest'; value: { version: string; createdOn: bigint; policy: Policy } };
} {
  return {
    forceOverwrite,
    rotateRequest: { case: 'uploadRequest', value: { version, createdOn: BigInt(createdOn), policy } },
  };
}

export function authzUpload(policy: StoredPolicy, forceOverwrite?: boolean): ReturnType<typeof uploadOf<string>> {
  return uploadOf(policy, policy.content, forceOverwrite);
}

export function pathzContent(policy: AuthorizationPolicy): string {
  return Buffer.from(toBinary(AuthorizationPolicySchema, policy)).toString('base64');
}

export function pathzPolicyOf({ content }: Pick<StoredPolicy, 'content'>): AuthorizationPolicy {
  return fromBinary(AuthorizationPolicySchema, Buffer.from(content, 'base64'));
}

export async function getPathz(dut: Dut, policyInstance: PolicyInstance): Promise<StoredPolicy> {
  const {
    version,
    createdOn,
    policy = create(AuthorizationPolicySchema),
  } = await dut.call(Pathz.method.get, { policyInstance });
  return { version, createdOn: `${createdOn}`, content: pathzContent(policy) };
}

function begun<In extends DescMessage, Out extends DescMessage>(
  dut: Dut,
  kind: RotationKind<In, Out>,
  request: MessageInitShape<In>,
): Promise<AnyRotation> {
  return dut.testTls.persist(async () => {
    const rotation = dut.openRotation(kind);
    await rotation.send(request);
    return rotation;
  }, dut);
}

export const POLICY_SERVICES: Record<PolicyService['name'], PolicyService> = {
  authz: {
    name: 'authz',
    rpcs: Authz.method,
    async get(dut) {
      const { version, createdOn, policy } = await dut.call(Authz.method.get, {});
      return { version, createdOn: `${createdOn}`, content: policy };
    },
    stage: async (dut, policy, force) => (await dut.rotate(AUTHZ_ROTATION, authzUpload(policy, force))).rotation,
    restage: (rotation, policy, force) => rotation.send(authzUpload(policy, force)),
    forceAtOnce: (dut, policy) => begun(dut, AUTHZ_ROTATION, authzUpload(policy, true)),
    intrude: (dut, policy) => dut.intrude(AUTHZ_ROTATION, authzUpload(policy)),
  },
  pathz: {
    name: 'pathz',
    rpcs: Pathz.method,
    get: (dut) => getPathz(dut, PolicyInstance.ACTIVE),
    stage: async (dut, policy, force) =>
      (await dut.rotate(PATHZ_ROTATION, uploadOf(policy, pathzPolicyOf(policy), force))).rotation,
    restage: (rotation, policy, force) => rotation.send(uploadOf(policy, pathzPolicyOf(policy), force)),
    forceAtOnce: (dut, policy) => begun(dut, PATHZ_ROTATION, uploadOf(policy, pathzPolicyOf(policy), true)),
    intrude: (dut, policy) => dut.intrude(PATHZ_ROTATION, uploadOf(policy, pathzPolicyOf(policy))),
  },
};

/** The ways in which devices say that they have no policy. Taking any error for that could cost the operator theirs. */
const NO_POLICY = [status.FAILED_PRECONDITION, status.NOT_FOUND, status.ABORTED];
const NO_POLICY_TEXT = /\bno (\w+ ){0,2}policy|policy (is |was |does )?not (found|set|present|installed|exist)/i;

/** Undefined if the device has none. */
export async function installedPolicy(dut: Dut, service: PolicyService): Promise<StoredPolicy | undefined> {
  const policy = await orRefusal(service.get(dut));
  if (!(policy instanceof RpcError)) return policy.content === '' && policy.version === '' ? undefined : policy;
  if (NO_POLICY.includes(policy.code) || (!policy.isAboutAccess && NO_POLICY_TEXT.test(policy.summary)))
    return undefined;
  throw policy;
}
