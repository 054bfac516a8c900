import { PolicyInstance } from '../../proto/gen/gnsi/pathz_pb.js';
import { RpcError } from '../../harness/clients/grpc/errors.js';
import { requireAccepted } from '../../harness/journey/acceptance.js';
import type { Check } from '../../harness/journey/checks.js';
import { journey } from '../../harness/journey/journey.js';
import { ACTIVE, PATHZ_GET, PATHZ_PROBE, PathzFrame, SANDBOX } from './frame.js';
import { deny, HOSTNAME, permit, READ, WRITE } from './policies.js';
import { pathz } from './requirements.js';
import { describeRead, newUsers, READS } from './users.js';

const { rotate, match } = pathz;

export default journey(
  'Pathz-3',
  {
    title: 'Probe',
    needs: ['pathz'],
    allow: ['policies'],
    requirements: [rotate.commit, match.subtreeAndMode, rotate.sandbox, rotate.trafficBeforeFinalize],
  },
  async (context) => {
    const { check } = context;
    const { reader } = await newUsers(context, 'reader');
    const user = reader.name;
    const frame = await PathzFrame.open(context);
    const active = frame.policyOf({ rules: [permit({ user }, READ, '/system')] });
    await frame.judgeFinalize(rotate.commit, await requireAccepted(check(rotate.commit), frame.stage(active)), active);
    await frame.judgeProbes(
      match.subtreeAndMode,
      ACTIVE,
      [READ, WRITE].map((mode) => ({ user, mode, path: '/system', isPermitted: mode === READ })),
    );
    const readsNow = async (): Promise<boolean> => describeRead(await READS.Get(reader, HOSTNAME)) === 'data';
    const readBefore = await readsNow();

    const upload = frame.policyOf({ rules: [deny({ user }, READ, '/system')] });
    const rotation = await frame.stage(upload);
    for (const [instance, policy, name] of [
      [SANDBOX, upload, 'the upload'],
      [ACTIVE, active, 'the finalized policy'],
    ] as const) {
      const row = (rpc: string): Check => check(rotate.sandbox, `${rpc} on ${PolicyInstance[instance]}`);
      const decides = await frame.decides(policy, instance);
      row('Probe')
        .on(PATHZ_PROBE)
        .holds(decides, `answers from ${name}`, decides ? 'it does' : 'it does not');
      const got = await frame.get(instance);
      row('Get')
        .on(PATHZ_GET)
        .equal(got instanceof RpcError ? got.summary : got.version, policy.version);
    }
    if (!readBefore) check(rotate.trafficBeforeFinalize).skip('a real Get fails even under the policy that permits it');
    else check(rotate.trafficBeforeFinalize).observe((await readsNow()) ? 'the ACTIVE policy' : 'the SANDBOX policy');
    await rotation.abandon();
  },
);
