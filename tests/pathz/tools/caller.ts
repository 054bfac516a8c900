import { GnmiClient, ShapedGnmi } from '../../../harness/kit/gnmi.js';
import { orRefusal, type GrpcConnection } from '../../../harness/kit/grpc.js';
import { Action } from '../../../proto/gen/gnsi/pathz_pb.js';
import type { Labels } from '../../common/labels.js';
import type { MarkedRules, PathzFrame } from './frame.js';
import { isServed, type Answer, type GnmiCall } from './gnmi-calls.js';
import { obtainIdentity, type CallerIdentity, type IdentityKind } from './identities.js';
import { castAs, type PathRules } from './policies.js';

/** One identity that plays one role at a time, under a variant of the policy that gives the role its name. */
export class Caller {
  static async obtain(frame: PathzFrame, kind: IdentityKind): Promise<Caller> {
    return new Caller(frame, await obtainIdentity(frame.context, kind));
  }

  private constructor(
    readonly frame: PathzFrame,
    readonly identity: CallerIdentity,
  ) {}

  policyFor(role: string, rules: PathRules, labels?: Labels): MarkedRules {
    const { names, isTester } = this.identity;
    return this.frame.policyOf(castAs(role, names, rules), labels, isTester);
  }

  /** Permits or denies all that tests touch. With `alone`, the tester has no rules that the caller could get in by. */
  blanketPolicy(
    isPermitted: boolean,
    { labels, alone = false }: { labels?: Labels; alone?: boolean } = {},
  ): MarkedRules {
    const { frame, identity } = this;
    if (identity.isTester && isPermitted) return frame.policyOf({ rules: [] }, labels);
    const action = isPermitted ? Action.PERMIT : Action.DENY;
    const rules = frame.keptAccess(identity.names).map((rule) => ({ ...rule, action }));
    return frame.policyOf({ rules }, labels, identity.isTester || alone);
  }

  async make(call: GnmiCall, origin?: string): Promise<Answer> {
    return (await this.makeAll([call], origin))[0];
  }

  /** On a new connection: what an old one is told has a row of its own. */
  async makeAll(calls: readonly GnmiCall[], origin?: string): Promise<Answer[]> {
    const connection = this.identity.dial();
    return this.makeOn(connection, calls, origin).finally(() => connection.close());
  }

  /** In turn, since a Set may lock out another. */
  async makeOn(
    connection: GrpcConnection,
    calls: readonly GnmiCall[],
    origin = this.frame.spelling.origin,
  ): Promise<Answer[]> {
    const client = new GnmiClient(() => connection, this.frame.dut, origin);
    const answers: Answer[] = [];
    for (const call of calls) answers.push(await orRefusal(call.send(client)));
    return answers;
  }

  /** For many requests, on a connection that is made at the first and kept for as long as the device keeps it. */
  shaped(): ShapedGnmi {
    const { dut, spelling } = this.frame;
    let held: GrpcConnection | undefined;
    const connect = (): GrpcConnection => (held = held?.isUsable ? held : this.identity.dial());
    return new ShapedGnmi(connect, dut.gnmi.dialect, spelling.origin);
  }

  /** Repeats the calls until all are served, or none. Resolves to the last answers. */
  awaitAll(calls: readonly GnmiCall[], areServed: boolean): Promise<Answer[]> {
    return this.frame.dut.eventually(
      () => this.makeAll(calls),
      (answers) => answers.every((answer) => isServed(answer) === areServed),
    );
  }
}
