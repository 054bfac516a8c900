import { answerText, orRefusal, RpcError } from '../../../harness/clients/grpc/errors.js';
import type { Dut } from '../../../harness/dut/dut.js';
import { orSkip } from '../../../harness/judging/acceptance.js';
import { NotTried, type Skip } from '../../../harness/support/errors.js';

/** For the suite's own gNMI reads, which a faulty pathz can refuse like anyone's. That is the enforce rows' to report. */
export async function attempted<T>(reading: Promise<T>): Promise<T | Skip> {
  const result = await orSkip(orRefusal(reading));
  return result instanceof RpcError ? new NotTried(`the suite's own gNMI read was ${answerText(result)}`) : result;
}

export async function requireGnmi({ gnmi }: Dut): Promise<void> {
  await gnmi.learnDialect();
  if (gnmi.dialect.lack) throw gnmi.unserved();
}
