import { reboot } from '../../harness/kit/device.js';
import { journey, orSkip, Skip, type Requirement } from '../../harness/kit/journey.js';
import { judgeTable } from '../common/table.js';
import { credentialz } from './requirements.js';
import { charge } from './tools/blame.js';
import { Lab } from './tools/lab.js';
import { firstRound, secondRound, type Round } from './tools/persistence.js';
import { survey } from './tools/probes.js';
import { expectLabels, shownLabels } from './tools/telemetry.js';

const { metadata, credentials, generatedMetadata, unfinalizedGone } = credentialz.persist;

export default journey(
  'Credentialz-X8',
  {
    title: 'Persistence across reboot',
    needs: ['credentialz', 'ssh'],
    allow: ['reboot'],
    requirements: [metadata, credentials, generatedMetadata, unfinalizedGone],
  },
  async (context) => {
    const lab = new Lab(context);
    const first = await firstRound(lab);
    await rebootAndJudge(lab, first, metadata);
    // Generated keys take the place of imported ones, and HIBA that of principal lists, so they need a second reboot.
    if (lab.hostLimit) charge(lab.check, [generatedMetadata], lab.hostLimit);
    else
      await lab.part([generatedMetadata], async () =>
        rebootAndJudge(lab, await secondRound(lab, first), generatedMetadata),
      );
  },
);

async function rebootAndJudge(lab: Lab, { committed, stage }: Round, labelRow: Requirement): Promise<void> {
  const { dut, check } = lab;
  if (committed.length === 0) return check(unfinalizedGone).otherwiseSkip('nothing could be committed');
  const labels = [];
  for (const { change } of committed) if (change) labels.push(await shownLabels(dut, change));
  const unfinalized = await orSkip(stage());
  await reboot(lab.context);
  await dut.ssh.awaitServer();

  if (unfinalized instanceof Skip) check(unfinalizedGone).skip(unfinalized);
  const gone = unfinalized instanceof Skip ? [] : await survey(dut, unfinalized);
  for (const earlier of labels) await expectLabels(lab, labelRow, earlier);
  const probes = committed.flatMap(({ name, effects }) => {
    if (!(effects instanceof Skip)) return effects;
    check(credentials, name).skip(effects);
    return [];
  });
  if (probes.length > 0) judgeTable(check, credentials, 'after a reboot', await survey(dut, probes));
  if (gone.length > 0) judgeTable(check, unfinalizedGone, 'after a reboot', gone);
}
