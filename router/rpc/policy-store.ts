import { status } from '@grpc/grpc-js';
import { StatusError } from '../basics/status-error.js';
import type { Versioned } from '../system/versioned.js';
import { Rotatable } from './rotation.js';

/** A device has one authz policy and one pathz policy, or none. */
export interface Installed<Policy> {
  policy?: Versioned<Policy>;
}

export class PolicyStore<Policy> extends Rotatable<Installed<Policy>> {
  constructor() {
    super({});
  }

  upload(policy: Versioned<Policy>, forceOverwrite: boolean): void {
    if (!forceOverwrite && policy.version !== '' && policy.version === this.committed.policy?.version) {
      throw new StatusError(status.ALREADY_EXISTS, `version ${policy.version} is in use`);
    }
    this.stage({ policy });
  }

  /** gNSI has no RPC for this; the CLI has a command. */
  clear(): void {
    this.committed = {};
  }
}
