import type { MessageInitShape } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import {
  ProbeResponse_Action as Action,
  type Authz,
  type GetRequest,
  type ProbeRequest,
  type RotateAuthzRequest,
  type RotateAuthzResponseSchema,
} from '../../proto/gen/gnsi/authz_pb.js';
import type { Authentication } from '../aaa/session.js';
import { invalid, StatusError } from '../basics/status-error.js';
import { state, type StateLeaf } from '../datastore/leaves.js';
import { serverSteps } from '../openconfig/system.js';
import type { Call, Handlers } from '../rpc/call.js';
import { PolicyStore } from '../rpc/policy-store.js';
import { rotate } from '../rpc/rotation.js';
import type { Chassis } from '../system/chassis.js';
import type { Clock } from '../system/clock.js';
import { CounterTable } from '../system/counter-table.js';
import { labelLeaves, versioned, type Versioned } from '../system/versioned.js';
import { AuthzEngine, parsePolicy, type AuthzPolicy } from './policy.js';

type Response = MessageInitShape<typeof RotateAuthzResponseSchema>;

export interface AuthzDocument {
  text: string;
  rules: AuthzPolicy;
}

/** The policy that every RPC is held against, and the service that rotates it. */
export class AuthzService implements Handlers<typeof Authz> {
  readonly store = new PolicyStore<AuthzDocument>();
  readonly engine = new AuthzEngine();
  readonly counters: CounterTable;

  constructor(clock: Clock, chassis: Chassis) {
    this.counters = new CounterTable(clock, chassis);
  }

  /** An upload is in force at once. */
  policyInForce(): Versioned<AuthzDocument> | undefined {
    return this.store.live.policy;
  }

  get({ authzProfileId }: GetRequest): { version: string; createdOn: bigint; policy: string } {
    requireDefaultProfile(authzProfileId);
    const policy = this.policyInForce();
    if (!policy) throw new StatusError(status.FAILED_PRECONDITION, 'no policy has been set');
    return { version: policy.version, createdOn: policy.createdOn, policy: policy.value.text };
  }

  probe({ user, rpc }: ProbeRequest): { action: Action; version: string } {
    const policy = this.policyInForce();
    const isPermitted =
      !policy || this.engine.permits(policy.value.rules, { principals: [user], path: rpc, header: () => undefined });
    return { action: isPermitted ? Action.PERMIT : Action.DENY, version: policy?.version ?? '' };
  }

  async *rotate(requests: AsyncIterable<RotateAuthzRequest>): AsyncIterable<Response> {
    yield* rotate(this.store, requests, {
      validate: ({ authzProfileId }) => requireDefaultProfile(authzProfileId),
      isFinalize: ({ rotateRequest }) => rotateRequest.case === 'finalizeRotation',
      apply: ({ rotateRequest, forceOverwrite }): Response => {
        if (rotateRequest.case !== 'uploadRequest') throw invalid('the request is empty');
        const { policy: text, ...labels } = rotateRequest.value;
        this.store.upload(versioned({ text, rules: this.parse(text) }, labels), forceOverwrite);
        return { rotateResponse: { case: 'uploadResponse', value: {} } };
      },
    });
    // The proto has no response to Finalize, but the client of featureprofiles waits for a message.
    yield {};
  }

  parse(text: string): AuthzPolicy {
    return parsePolicy(text);
  }

  permits(call: Call, caller: Authentication): boolean {
    const policy = this.policyInForce();
    const header = (key: string): string | undefined => call.metadata.get(key).join(',') || undefined;
    const isPermitted =
      !policy ||
      this.engine.permits(policy.value.rules, { principals: this.principalsOf(call, caller), path: call.path, header });
    this.counters.at(call.connection.server, call.path).count(isPermitted);
    return isPermitted;
  }

  /** Without a certificate A43 knows a caller only by the empty name. The router adds the name that logged in. */
  principalsOf({ connection: { certificate } }: Call, caller: Authentication): string[] {
    return certificate ? [...certificate.uris, ...certificate.dnsNames, certificate.subject] : ['', caller.identity];
  }

  telemetry(servers: readonly string[]): StateLeaf[] {
    return [
      ...state(['system', 'aaa', 'authorization', 'state'], labelLeaves('grpc-authz-policy', this.store.live.policy)),
      ...this.counters.of(servers).flatMap(({ server, name, counters }) =>
        state([...serverSteps(server), 'authz-policy-counters', 'rpcs', ['rpc', { name }], 'state'], {
          name,
          ...counters.leaves(),
        }),
      ),
    ];
  }
}

function requireDefaultProfile(id: string): void {
  if (id !== '') throw new StatusError(status.UNIMPLEMENTED, 'there is only the device-wide policy');
}
