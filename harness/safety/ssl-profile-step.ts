import { status } from '@grpc/grpc-js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { orRefusal, RpcError } from '../clients/grpc/errors.js';
import type { Dut } from '../dut/dut.js';

/** A server that has just been removed, or a rotation that is ending, may hold on to the profile for a moment. */
export async function deleteSslProfile(dut: Dut, sslProfileId: string): Promise<void> {
  const canList = await dut.services.has(Certz.method.getProfileList);
  async function attempt(): Promise<RpcError | undefined> {
    const answer = await orRefusal(dut.call(Certz.method.deleteProfile, { sslProfileId }));
    if (!(answer instanceof RpcError)) return undefined;
    const isGone = canList
      ? !(await dut.call(Certz.method.getProfileList, {})).sslProfileIds.includes(sslProfileId)
      : answer.code === status.NOT_FOUND || /not (found|exist)|no such|unknown/i.test(answer.summary);
    return isGone ? undefined : answer;
  }
  const rejection = await dut.eventually(attempt, (answer) => answer === undefined);
  if (rejection) throw rejection;
}
