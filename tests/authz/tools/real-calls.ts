import type { Rules } from '../../../harness/kit/policies.js';
import { authz } from '../requirements.js';
import { CertificateCalls } from './certificate-calls.js';
import type { AuthzFrame } from './frame.js';
import { judgeOutcomes, type Outcome, type RealCell } from './outcomes.js';
import { playRoles } from './role-play.js';

/** Real calls as the tester on the management server, and by certificate on a spare one if there is any. */
export class RealCalls {
  static async prepare(frame: AuthzFrame, cells: readonly RealCell[]): Promise<RealCalls> {
    return new RealCalls(frame, await CertificateCalls.onSpares(frame, cells));
  }

  private constructor(
    private readonly frame: AuthzFrame,
    readonly byCertificate: CertificateCalls | undefined,
  ) {}

  /** The rules have to be finalized. Another policy may be in force afterwards. */
  async judgeFinalized(rules: Rules, cells: readonly RealCell[]): Promise<Outcome[]> {
    const outcomes = [
      ...((await this.byCertificate?.observe(cells)) ?? []),
      ...(await playRoles(this.frame, rules, cells, 'after Finalize')),
    ];
    judgeOutcomes(this.frame.check, authz.enforce.realCalls, outcomes);
    this.byCertificate?.reportLeftOut(authz.enforce.realCalls, cells);
    return outcomes;
  }
}
