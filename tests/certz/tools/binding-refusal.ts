import { status } from '@grpc/grpc-js';
import type { ConfigStep } from '../../../harness/kit/device.js';
import { answerText, type RpcError } from '../../../harness/kit/grpc.js';
import { NotTried, Unmet } from '../../../harness/kit/journey.js';
import { certz } from '../requirements.js';

/** The proto obliges a device to take a profile in `certificate-id`. Any other steps may just be wrong for it. */
export function refusedBinding(steps: readonly ConfigStep[], source: string, rejection: RpcError): NotTried {
  const isLeafAlone = steps.every((step) => 'path' in step && step.path.endsWith('/config/certificate-id'));
  if (!isLeafAlone || rejection.isAboutAccess || rejection.code === status.UNIMPLEMENTED)
    return new NotTried(`the device refuses ${source}: ${rejection.summary}`);
  const subject = "a filled profile in a running server's certificate-id";
  return new Unmet(certz.profile.bind, { subject, expected: 'accepted', actual: answerText(rejection) });
}
