import { orRefusal } from '../../harness/kit/grpc.js';
import { journey, orSkip, Skip } from '../../harness/kit/journey.js';
import { PolicyInstance } from '../../proto/gen/gnsi/pathz_pb.js';
import { pathz } from './requirements.js';
import { PathzFrame, SANDBOX } from './tools/frame.js';
import { describeAnswer } from './tools/gnmi-calls.js';
import { activeState, expectNoInstance } from './tools/instances.js';
import { HOSTNAME, READ } from './tools/policies.js';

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
    await expectNoInstance(frame, PolicyInstance.UNSPECIFIED, 'with no instance');
    await expectNoInstance(frame, SANDBOX, 'on SANDBOX, with no rotation open');

    if (frame.lacks.get) return check(factory.noPolicy).skip(frame.lacks.get);
    if (frame.saved) return check(factory.noPolicy).doesNotApply('the device has a policy');
    const gnmi = await orSkip(orRefusal(dut.gnmi.get(HOSTNAME)));
    const read = gnmi instanceof Skip ? gnmi.message : describeAnswer({ mode: READ }, gnmi);
    check(factory.noPolicy).observe(`${await activeState(frame)}; a gNMI Get: ${read}`);
  },
);
