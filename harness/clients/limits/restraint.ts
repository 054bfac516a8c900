// All that keeps the suite within a device's limits on connections and failed logins, for the length of a run.
import type { Profile } from '../../platforms/schema.js';
import { addressText, type Address } from '../../support/address.js';
import { Memory } from '../../support/memory.js';
import { LoginBudget, type Failure } from './login-budget.js';
import { Pace } from './pace.js';
import { Turnstile, type Protocol } from './turnstile.js';

export class Restraint {
  /** How many logins have failed, over any protocol, with no control right behind them. */
  failures = 0;
  /** How long a new credential has been seen to need, as a share of the time to settle. */
  secondTryShare = 1 / 8;
  private readonly parts = new Memory();

  constructor(private readonly limits: Profile['limits']) {}

  turnstile(protocol: Protocol, address: Address): Turnstile {
    return this.parts.keep(
      `turnstile ${protocol} ${addressText(address)}`,
      () => new Turnstile(protocol, this.pace(protocol, address), this.budget(protocol, address)),
    );
  }

  /** The ports of one host share it, as those of the CLI and NETCONF share a server. */
  pace(protocol: Protocol, { host }: Address): Pace {
    return this.parts.keep(`pace ${protocol} ${host}`, () => new Pace(this.limits[`${protocol}ConnectionsPerMinute`]));
  }

  /** A declared limit holds for all protocols together. One that is learnt holds where it was seen. */
  budget(protocol: Protocol, { host }: Address): LoginBudget {
    const limit = this.limits.failedLoginsPerMinute;
    return this.parts.keep(`budget ${typeof limit === 'number' ? '' : protocol} ${host}`, () => new LoginBudget(limit));
  }

  noteFailure(protocol: Protocol, address: Address, failure: Failure): void {
    if (failure === 'refused') this.failures += 1;
    this.budget(protocol, address).note(failure);
  }
}
