// Finds out how a server lets callers in, which decides what each bad login is held against.
import { status } from '@grpc/grpc-js';
import type { Dut } from '../../../harness/kit/device.js';
import { CALLS, NeverListening, type HarmlessCall } from '../../../harness/kit/grpc.js';
import { ConnectionError, NotApplicable, NotTried, type Requirement } from '../../../harness/kit/journey.js';
import { sec } from '../requirements.js';
import { fateOf, isTurnedAway, type Answer } from './answers.js';
import { Attempts, Line } from './attempts.js';
import type { Door } from './doors.js';
import { NO_METADATA, type Login, type LoginCase } from './login-cases.js';

const { wrongPassword, noPassword, besideCertificate } = sec.authn;

/** One server, with or without a client certificate. */
export interface WayIn {
  label: string;
  attempts: Attempts;
  /** The test account, if the server admits it. Otherwise the controls are the tester's. */
  account: Login | undefined;
  /** The test account is known to the server, but may not make the call. */
  isAccountDenied?: boolean;
  /** Undefined where no source has the case refused. */
  rowOf(login: LoginCase): Requirement | undefined;
}

/** Some devices answer Capabilities before they look at the login, so it would show nothing of a lockout. */
const SAMPLES = [CALLS.gnmiGet, CALLS.certzList, CALLS.authzGet, CALLS.gnoiTime, CALLS.gribiGet];
const MAX_TESTER_REFUSALS = 2;

/** The way without a certificate comes first. Throws a skip if there is none. */
export async function waysIn(dut: Dut, door: Door, candidate: Login | undefined): Promise<WayIn[]> {
  const line = (withCertificate: boolean): Line => new Line(dut, door, withCertificate);
  const usualLine = line(door.hasCertificate);
  const { sample, control } = await sampleOf(door, usualLine);
  const isLetIn = (answer: Answer): boolean => fateOf(answer, control) === 'admitted';

  if (!door.login) {
    if (!door.hasCertificate)
      throw new NotTried(`the testbed logs in to ${door.label} with neither a password nor a certificate`);
    const attempts = new Attempts(dut, sample, { line: usualLine, metadata: {} }, line(false));
    const rowOf: WayIn['rowOf'] = (login) => (login === NO_METADATA ? noPassword : undefined);
    return [{ label: `${door.label}, without a certificate`, attempts, account: undefined, rowOf }];
  }

  // A new account may need a moment.
  const answer = candidate && (await dut.ssh.retry(() => usualLine.ask(sample, candidate), isLetIn));
  const account = answer && isLetIn(answer) ? candidate : undefined;
  const isAccountDenied = !account && answer?.code === status.PERMISSION_DENIED;
  const metadata = account ?? door.login;
  const way = (good: Line, label: string, rowOf: WayIn['rowOf']): WayIn => {
    const attempts = new Attempts(dut, sample, { line: good, metadata }, line(good.hasCertificate));
    return { label, attempts, account, isAccountDenied, rowOf };
  };
  const byPassword = (good: Line): WayIn =>
    way(good, door.label, ({ flaw }) => (flaw === 'wrong' ? wrongPassword : noPassword));
  if (!door.hasCertificate) return [byPassword(usualLine)];

  const [bareLine, probeLine] = [line(false), line(true)];
  const anonymous = await probeLine.ask(sample, {});
  const logsIn =
    isLetIn(anonymous) || (account && isLetIn(await probeLine.ask(sample, { username: account.username })));
  const withCertificate = way(usualLine, `${door.label}, with a certificate`, (login) => {
    if (login.flaw === 'wrong') return logsIn ? besideCertificate : wrongPassword;
    // PERMISSION_DENIED may mean that the certificate has logged in, with rights to other RPCs.
    return login === NO_METADATA && anonymous.code === status.UNAUTHENTICATED ? noPassword : undefined;
  });
  await withCertificate.attempts.control();
  const needsNone = isLetIn(await bareLine.ask(sample, metadata));
  return needsNone ? [byPassword(bareLine), withCertificate] : [withCertificate];
}

/** An RPC that the server has, and admits the tester to. */
async function sampleOf(door: Door, line: Line): Promise<{ sample: HarmlessCall; control: Answer }> {
  const refusals: string[] = [];
  const isOptional = door.calls.every(({ service }) => service === 'gribi' || service === 'p4rt');
  for (const sample of new Set([...SAMPLES.filter((call) => door.calls.includes(call)), ...door.calls])) {
    const control = await line.ask(sample, door.login ?? {}).catch((error: unknown) => {
      const isAbsent = error instanceof NeverListening || (error instanceof ConnectionError && isOptional);
      throw isAbsent ? new NotApplicable(`no gRPC server answers on ${door.label}`) : error;
    });
    if (control.code === status.UNIMPLEMENTED) continue;
    if (!isTurnedAway(control)) return { sample, control };
    if (refusals.push(control.text) === MAX_TESTER_REFUSALS || control.code !== status.PERMISSION_DENIED) break;
  }
  throw refusals.length > 0
    ? new NotTried(`${door.label} refuses the testbed's own login, so no refusal there proves anything: ${refusals[0]}`)
    : new NotApplicable(`${door.label} has none of the RPCs that the suite knows`);
}
