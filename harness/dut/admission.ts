// Whether a device is there and takes the testbed's login. It need not have gNMI for that.
import { status } from '@grpc/grpc-js';
import { claims, doubtsOf } from '../clients/common/doubts.js';
import { isRefusedLogin, NeverListening, RpcError } from '../clients/grpc/errors.js';
import { CALLS, GNSI_CALLS, refusalOfCall } from './harmless-calls.js';
import type { Reach } from './reach.js';

/** Throws at a dead device or a wrong login, after few attempts, since each may count towards a lockout. Learns the gNMI dialect. */
export async function requireAdmission(dut: Reach): Promise<void> {
  const { gnmi } = dut;
  const greeting = await gnmi.capabilities().catch((error: unknown) => {
    if (error instanceof NeverListening) return error;
    throw error;
  });
  if (greeting instanceof NeverListening) return doWithoutGnmi(dut, greeting);
  if (greeting instanceof RpcError && greeting.isAboutAccess) {
    // PERMISSION_DENIED is how some devices refuse a password, and how all deny one RPC.
    const isOpenElsewhere = async (): Promise<boolean> =>
      (await gnsiAnswer(dut)) === 'admitted' ||
      !(await refusalOfCall(dut, dut.connection('gnmi'), CALLS.gnmiGet))?.isAboutAccess;
    if (isRefusedLogin(greeting) || !(await isOpenElsewhere())) throw greeting;
    return gnmi.learnDialect();
  }

  await gnmi.learnDialect();
  if (!doubtsOf(dut).has(claims.login(dut.config.grpc.gnmi))) return;
  const answer = await gnsiAnswer(dut);
  if (answer === 'admitted') return;
  const denial = gnmi.dialect.waysTo('/').find(({ refusal }) => refusal?.isAboutAccess)?.refusal;
  if (denial) throw denial;
  if (answer !== 'unserved') throw answer;
}

/** Like `requireAdmission`, for a caller that can do without gRPC. */
export async function admissionOf(dut: Reach): Promise<'admitted' | 'refused' | 'unreached'> {
  try {
    await requireAdmission(dut);
    return 'admitted';
  } catch (error) {
    dut.signal.throwIfAborted();
    return error instanceof RpcError ? 'refused' : 'unreached';
  }
}

/** One RPC, whose refusal is an answer too. Throws if none comes. */
export function knock(dut: Reach): Promise<RpcError | undefined> {
  const call = dut.gnmi.dialect.lack ? CALLS.authzGet : CALLS.gnmiCapabilities;
  return refusalOfCall(dut, dut.connection(call.service), call);
}

async function doWithoutGnmi(dut: Reach, closed: NeverListening): Promise<void> {
  const answer = await dut.gnmi
    .despiteRestart(() => gnsiAnswer(dut))
    .catch((error: unknown) => {
      throw error instanceof NeverListening ? closed : error;
    });
  if (answer !== 'admitted') throw answer === 'unserved' ? closed : answer;
  dut.gnmi.dialect.lack = { cause: `its port is closed (${closed.message})`, isPortClosed: true };
}

/** Of the first gNSI RPC that is there. */
async function gnsiAnswer(dut: Reach): Promise<RpcError | 'admitted' | 'unserved'> {
  for (const call of GNSI_CALLS) {
    const refusal = await refusalOfCall(dut, dut.connection('gnsi'), call);
    if (refusal?.code !== status.UNIMPLEMENTED) return refusal?.isAboutAccess ? refusal : 'admitted';
  }
  return 'unserved';
}
