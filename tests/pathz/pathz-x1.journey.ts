import { PolicyInstance } from '../../proto/gen/gnsi/pathz_pb.js';
import { orRefusal } from '../../harness/clients/grpc/errors.js';
import { journey } from '../../harness/journey/journey.js';
import { PathzFrame, SANDBOX } from './frame.js';
import { HOSTNAME } from './policies.js';
import { pathz } from './requirements.js';
import { describeRead } from './users.js';

const { instance, default: factory } = pathz;

export default journey(
  'Pathz-X1',
  {
    title: 'No policy, bad instances',
    needs: ['pathz'],
    runs: 'first',
    requirements: [instance.invalid, factory.noPolicy],
  },
  async (context) => {
    const { dut, check } = context;
    const frame = await PathzFrame.readOnly(context);
    await frame.expectNoInstance(PolicyInstance.UNSPECIFIED, 'with no instance');
    await frame.expectNoInstance(SANDBOX, 'on SANDBOX, with no rotation open');

    if (frame.saved) return check(factory.noPolicy).skip('the device has a policy');
    const gnmi = await orRefusal(dut.gnmi.get(HOSTNAME));
    check(factory.noPolicy).observe(`${await frame.activeState()}; a gNMI Get: ${describeRead(gnmi)}`);
  },
);
