// A device may ban this machine's address from gRPC for failed logins. Then not even an undo would get through.
import { claims, doubtsOf } from '../clients/common/doubts.js';
import { isRefusedLogin } from '../clients/grpc/errors.js';
import { BAN_ADVICE, banOverText } from '../clients/limits/turnstile.js';
import { ConnectionError } from '../support/errors.js';
import { notify } from '../support/notices.js';
import { poll } from '../support/waiting.js';
import type { Dut } from './dut.js';
import { CALLS, refusalOfCall } from './harmless-calls.js';

/** Returns at once unless logins have just failed, and the testbed's own is now turned away too. */
export async function outwaitBan(dut: Dut): Promise<void> {
  const { config, restraint, deadlines, signal } = dut;
  const call = dut.gnmi.dialect.lack ? CALLS.authzGet : CALLS.gnmiGet;
  const endpoint = config.grpc[call.service];
  const budgets = (['grpc', 'ssh'] as const)
    .map((protocol) => restraint.budget(protocol, endpoint))
    .filter((budget) => budget.mayBeBanned);
  if (!budgets[0] || doubtsOf(dut).has(claims.transport(endpoint))) return;

  async function isBanned(): Promise<boolean> {
    const connection = dut.dial(call.service);
    try {
      const refusal = await refusalOfCall(dut, connection, call);
      return refusal !== undefined && isRefusedLogin(refusal);
    } catch (error) {
      // Trouble in the TLS handshake or after it has another cause.
      return error instanceof ConnectionError && !connection.serverCertificate;
    } finally {
      connection.close();
    }
  }
  const began = performance.now();
  if (!(await isBanned())) return;
  const what = `the device to let the testbed's account in again. ${BAN_ADVICE.likely}`;
  // Each attempt may count as one more failure.
  const patience = { what, ms: deadlines.ban, signal, firstPauseMs: deadlines.ban / 63 };
  if (await poll(isBanned, (answer) => !answer, patience)) return;
  const lastedMs = performance.now() - began;
  for (const budget of new Set(budgets)) budget.noteBan(lastedMs);
  notify(signal, banOverText(lastedMs, budgets[0]));
}
