import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { orRefusal, RpcError } from '../clients/grpc/errors.js';
import type { Dut } from '../dut/dut.js';

/** A server that has just been removed, or a rotation that is ending, may hold on to the profile for a moment. */
export async function deleteSslProfile(dut: Dut, sslProfileId: string): Promise<void> {
  async function attempt(): Promise<RpcError | undefined> {
    const { sslProfileIds } = await dut.call(Certz.method.getProfileList, {});
    const answer = await orRefusal(dut.call(Certz.method.deleteProfile, { sslProfileId }));
    return answer instanceof RpcError && sslProfileIds.includes(sslProfileId) ? answer : undefined;
  }
  const rejection = await dut.eventually(attempt, (answer) => answer === undefined);
  if (rejection) throw rejection;
}
