// Bad logins on one server, each after a good one. That is the control, and it resets a count towards a lockout.
import { status } from '@grpc/grpc-js';
import type { Dut } from '../../../harness/kit/device.js';
import { Throttled, type GrpcConnection, type HarmlessCall } from '../../../harness/kit/grpc.js';
import { ConnectionError, NotTried } from '../../../harness/kit/journey.js';
import { answerOf, fateOf, fateWithoutControl, isTurnedAway, type Answer, type Fate } from './answers.js';
import type { Door } from './doors.js';
import type { Login, LoginCase } from './login-cases.js';

/** It ends the journey, since more bad logins could only make it worse. */
export class ShutOut extends NotTried {
  constructor(sign: string) {
    super(
      `no more bad logins are tried, since the device may have locked the account, or banned this machine's address (profile.limits.failedLoginsPerMinute): ${sign}`,
    );
  }
}

/** A connection to a server, which is made anew if the device closes it. */
export class Line {
  private current: GrpcConnection | undefined;

  constructor(
    private readonly dut: Dut,
    private readonly door: Door,
    readonly hasCertificate: boolean,
  ) {}

  get connection(): GrpcConnection {
    if (!this.current?.isUsable) this.current = this.door.connect(this.hasCertificate);
    return this.current;
  }

  ask(call: HarmlessCall, metadata: Partial<Login>, withinMs = this.dut.deadlines.rpc): Promise<Answer> {
    return answerOf(this.connection, call, metadata, withinMs);
  }
}

export interface Outcome {
  fate: Fate;
  answer: Answer;
}

export class Attempts {
  /** How the server refused the first bad login. */
  private usual: Answer | undefined;

  constructor(
    private readonly dut: Dut,
    /** An RPC that the good login is admitted to. */
    readonly sample: HarmlessCall,
    private readonly good: { line: Line; metadata: Partial<Login> },
    /** It never carries a good login. */
    readonly badLine: Line,
  ) {}

  /** Undefined if the server lacks the RPC. */
  async control(call = this.sample): Promise<Answer | undefined> {
    const { line, metadata } = this.good;
    const patience = call.isEndless ? this.dut.deadlines.streamEnd : undefined;
    const answer = await this.guarded(line.ask(call, metadata, patience));
    if (isTurnedAway(answer) && call === this.sample) throw new ShutOut(`the right login now draws ${answer.text}`);
    if (isTurnedAway(answer)) await this.control();
    return answer.code === status.UNIMPLEMENTED ? undefined : answer;
  }

  /** Without `control`, the request has to be one that no device carries out. */
  async attempt(login: LoginCase, call: HarmlessCall, control: Answer | undefined): Promise<Outcome> {
    const line = login.followsRightOne ? this.good.line : this.badLine;
    const answer = await this.guarded(line.ask(call, login.metadata));
    const fate = control ? fateOf(answer, control, this.usual) : fateWithoutControl(answer, this.usual);
    if (fate === 'refused') this.usual ??= answer;
    if (fate === 'refused' || call.request) return { fate, answer };

    // A device may look at the login only when the first message comes. An empty one asks for nothing.
    await this.control();
    const second = await this.guarded(line.ask({ ...call, request: {} }, login.metadata));
    const isRefused = fateWithoutControl(second, this.usual) === 'refused' && second.code !== control?.code;
    return isRefused ? { fate: 'refused', answer: second } : { fate, answer };
  }

  private guarded(asking: Promise<Answer>): Promise<Answer> {
    return asking.catch((error: unknown) => {
      const mayBeLockout = error instanceof Throttled || (error instanceof ConnectionError && this.usual);
      throw mayBeLockout ? new ShutOut(error.message) : error;
    });
  }
}
