// Whether a policy is in force by every sign: Probe, Get, and real calls on each server.
import { RpcError } from '../../../harness/kit/grpc.js';
import { orSkip, Skip, type Requirement } from '../../../harness/kit/journey.js';
import { canonicalPolicy, type StoredPolicy } from '../../../harness/kit/policies.js';
import type { AuthzFrame } from './frame.js';
import type { TellingPolicy, Telltales } from './telltales.js';

export class InForce {
  /** A Get that is wrong even for a finalized policy has its own row. */
  private isGetRight: boolean;

  constructor(
    private readonly frame: AuthzFrame,
    private readonly telltales: Telltales,
  ) {
    this.isGetRight = frame.saved !== 'unread';
  }

  /** Commits a policy that the journey builds on. */
  async establish(policy: TellingPolicy): Promise<void> {
    const { frame } = this;
    await this.telltales.establish(policy);
    this.isGetRight &&= await frame.dut.eventually(async () => isSame(await frame.get(), policy), Boolean);
  }

  /** False at the first sign that is wrong, since each further one might wait as long. */
  async expect(row: Requirement, policy: TellingPolicy, when: string, which: string): Promise<boolean> {
    const { frame, telltales } = this;
    const decides = await orSkip(frame.comesToDecide(policy));
    const check = frame.check(row, when);
    if (decides instanceof Skip) check.skip(decides);
    else if (!check.holds(decides, `${which} decides`, decides ? 'it does' : 'it does not')) return false;
    return (
      (!this.isGetRight || (await frame.expectReturned(frame.check(row, `Get ${when}`), policy))) &&
      ((await telltales.expectEnforced(row, policy, when)) || telltales.obstacle !== undefined)
    );
  }
}

function isSame(found: StoredPolicy | RpcError, sent: StoredPolicy): boolean {
  if (found instanceof RpcError) return false;
  return (
    found.version === sent.version &&
    found.createdOn === sent.createdOn &&
    canonicalPolicy(found) === canonicalPolicy(sent)
  );
}
