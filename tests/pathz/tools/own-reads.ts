import type { Dut } from '../../../harness/kit/device.js';
import { answerText, orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { NotTried, orSkip, type Skip } from '../../../harness/kit/journey.js';

/** For the suite's own gNMI reads, which a faulty pathz can refuse like anyone's. That is the enforce rows' to report. */
export async function attempted<T>(reading: Promise<T>): Promise<T | Skip> {
  const result = await orSkip(orRefusal(reading));
  return result instanceof RpcError ? new NotTried(`the suite's own gNMI read was ${answerText(result)}`) : result;
}

export async function requireGnmi({ gnmi }: Dut): Promise<void> {
  await gnmi.learnDialect();
  if (gnmi.dialect.lack) throw gnmi.unserved();
}
