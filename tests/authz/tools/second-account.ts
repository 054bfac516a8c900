// The tester must keep authz itself. So on the management server, another account shows that those RPCs can be denied.
import { CALLS, type HarmlessCall } from '../../../harness/kit/grpc.js';
import { NotTried, orSkip, Skip, type JourneyContext } from '../../../harness/kit/journey.js';
import { testerNames } from '../../common/tester.js';
import { Caller } from './callers.js';
import type { AuthzFrame } from './frame.js';
import { isRight, type Outcome } from './outcomes.js';

export const AUTHZ_CALLS = [CALLS.authzGet, CALLS.authzProbe, CALLS.authzRotate];

export class SecondAccount {
  /** Call it before any upload. */
  static async open({ dut, accounts }: JourneyContext): Promise<SecondAccount | Skip> {
    const { tls } = dut.config.grpc.gnsi;
    if (tls && tls.cert) return new NotTried("any account would be known by the testbed's client certificate");
    const account = await orSkip(accounts.obtain());
    if (account instanceof Skip) return account;
    const { username, password } = account;
    if (testerNames(dut).includes(username)) return new NotTried("accounts.admin is the testbed's own account");
    const way = 'by the password of a second account on the management server';
    return new SecondAccount(username, Caller.byLogin(dut, way, { username, password }));
  }

  private constructor(
    private readonly username: string,
    readonly caller: Caller,
  ) {}

  /** `ordinary` is a call that the tester can be denied. It shows whether the device knows the account by its name. */
  async tryAuthz(frame: AuthzFrame, ordinary: HarmlessCall): Promise<Outcome[] | Skip> {
    const { caller, username } = this;
    const calls = [ordinary, ...AUTHZ_CALLS];
    const allow = [{ name: 'allow all' }];
    await frame.establish(frame.policyOf({ allow }));
    await frame.dut.eventually(
      () => caller.takeControl(calls),
      () => caller.turnedAway.length === 0,
    );

    const rule = {
      name: 'second account',
      source: { principals: [username] },
      request: { paths: calls.map(({ rpc }) => rpc) },
    };
    await frame.establish(frame.policyOf({ allow, deny: [rule] }));
    const outcomes = await frame.dut.eventually(
      () => caller.make(caller.served.map((call) => ({ role: username, call, isPermitted: false }))),
      (all) => all.every(isRight),
    );
    const isKnown = outcomes.some((outcome) => outcome.cell.call === ordinary && isRight(outcome));
    return isKnown ? outcomes : new NotTried("a rule for a second account's name does not govern its calls");
  }
}
