import { EventEmitter } from 'node:events';
import type { MessageInitShape } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import {
  Action,
  Mode,
  PolicyInstance,
  type AuthorizationPolicy,
  type GetRequest,
  type Pathz,
  type ProbeRequest,
  type RotateRequest,
  type RotateResponseSchema,
} from '../../proto/gen/gnsi/pathz_pb.js';
import { invalid, StatusError } from '../basics/status-error.js';
import { state, type StateLeaf } from '../datastore/leaves.js';
import { joinPath } from '../gnmi/encoding.js';
import { serverSteps } from '../openconfig/system.js';
import type { Handlers } from '../rpc/call.js';
import { PolicyStore } from '../rpc/policy-store.js';
import { rotate } from '../rpc/rotation.js';
import { labelLeaves, leafTime, versioned, type Versioned } from '../system/versioned.js';
import { PathzEngine, validatePolicy } from './policy.js';

type Response = MessageInitShape<typeof RotateResponseSchema>;

/** Emits `activated` when a policy becomes the one that gNMI enforces. */
export class PathzService extends EventEmitter<{ activated: [] }> implements Handlers<typeof Pathz> {
  readonly store = new PolicyStore<AuthorizationPolicy>();
  readonly engine = new PathzEngine();

  constructor() {
    super();
    this.setMaxListeners(0);
  }

  instance(instance: PolicyInstance): Versioned<AuthorizationPolicy> | undefined {
    if (instance === PolicyInstance.ACTIVE) return this.store.committed.policy;
    if (instance !== PolicyInstance.SANDBOX) throw invalid('policy_instance must be ACTIVE or SANDBOX');
    if (!this.store.provisional) throw new StatusError(status.FAILED_PRECONDITION, 'no rotation has uploaded a policy');
    return this.store.provisional.policy;
  }

  get({ policyInstance }: GetRequest): { version: string; createdOn: bigint; policy: AuthorizationPolicy } {
    const policy = this.instance(policyInstance);
    if (!policy) throw new StatusError(status.FAILED_PRECONDITION, 'no policy has been set');
    return { version: policy.version, createdOn: policy.createdOn, policy: policy.value };
  }

  probe({ user, path, mode, policyInstance }: ProbeRequest): { action: Action; version: string } {
    const policy = this.instance(policyInstance);
    if (user === '' || !path || ![Mode.READ, Mode.WRITE].includes(mode))
      throw invalid('a probe needs a user, a path and a mode');
    // A rule may be for an origin that gNMI does not serve here.
    const question = { user, mode, origin: path.origin, path: joinPath(undefined, { ...path, origin: '' }) };
    const isPermitted = !policy || this.engine.permits(policy.value, question);
    return { action: isPermitted ? Action.PERMIT : Action.DENY, version: policy?.version ?? '' };
  }

  rotate(requests: AsyncIterable<RotateRequest>): AsyncIterable<Response> {
    return rotate(this.store, requests, {
      isFinalize: ({ rotateRequest }) => rotateRequest.case === 'finalizeRotation',
      apply: ({ rotateRequest, forceOverwrite }): Response => {
        if (rotateRequest.case !== 'uploadRequest' || !rotateRequest.value.policy)
          throw invalid('the request has no policy');
        validatePolicy(rotateRequest.value.policy);
        this.store.upload(versioned(rotateRequest.value.policy, rotateRequest.value), forceOverwrite);
        return { response: { case: 'upload', value: {} } };
      },
      onCommit: () => this.emit('activated'),
    });
  }

  telemetry(servers: readonly string[]): StateLeaf[] {
    const instances = { ACTIVE: this.store.committed.policy, SANDBOX: this.store.provisional?.policy };
    return [
      ...Object.entries(instances).flatMap(([instance, policy]) =>
        policy
          ? state(['system', 'gnmi-pathz-policies', 'policies', ['policy', { instance }], 'state'], {
              instance,
              version: policy.version,
              'created-on': leafTime(policy.createdOn),
            })
          : [],
      ),
      ...servers.flatMap((server) =>
        state([...serverSteps(server), 'state'], labelLeaves('gnmi-pathz-policy', instances.ACTIVE)),
      ),
    ];
  }
}
