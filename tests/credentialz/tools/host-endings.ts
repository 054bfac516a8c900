// One stream with every kind of host request, against each way in which it can end.
import { implementsGnsi } from '../../../harness/kit/device.js';
import { NotTried, restingOn, Unmet } from '../../../harness/kit/journey.js';
import { sight } from '../../common/leaves.js';
import { judgeTable } from '../../common/table.js';
import { INVALID_HOST_REQUESTS } from '../cases/host-cases.js';
import { credentialz } from '../requirements.js';
import { accepted } from './blame.js';
import { BREAKS, NOTHING_REJECTED, rollbackRow, type Break } from './endings.js';
import { GLOME_ENABLED } from './host-baselines.js';
import type { HostBench, Proposal } from './host-bench.js';
import { breakHostStream } from './host-breaks.js';
import { generateChange, glomeChange, methodsChange } from './host-changes.js';
import { newHostKeys } from './host-keys.js';
import type { Part } from './host-state.js';
import { isRight, leafProbes, methodsProbe, survey } from './probes.js';
import { PLACES } from './roster.js';

const { hostRollbackOnCancel, settingsRollback, finalizeCommits, invalidKeepsOld } = credentialz.rotate;

const ANY = (): boolean => true;
const isMaterial = (part: Part): boolean => part === 'CAs' || part === 'host keys';

/** CAs and host keys come twice. */
async function proposeStream(bench: HostBench, withGlome: boolean): Promise<Proposal[]> {
  const { lab, methods, generates } = bench;
  const { profile } = lab.dut;
  const stream: Proposal[] = [];
  const add = (part: Part, change: Proposal['change'], ...effects: Proposal['effects']): void =>
    void stream.push({ part, change, effects, absence: [] });
  stream.push(...(await bench.proposeCa()));
  if (generates) add('host keys', generateChange(generates));
  if (bench.restoresSettings && methods && methods.length > 1 && methods.includes('publickey'))
    add('methods', methodsChange(['publickey']), methodsProbe(lab.dut, ['publickey']));
  if (withGlome && profile.glome && implementsGnsi(profile, '1.7.0')) add('GLOME', glomeChange(profile.glome));
  stream.push(...(await bench.proposeCa()), ...(await bench.proposeKey()));
  return stream;
}

/** A device that takes only some of them on one stream gets each on a stream of its own. */
export async function judgeHostEnding(bench: HostBench, how: Break): Promise<void> {
  const { host, dut } = bench.lab;
  const stream = await proposeStream(bench, bench.restoresSettings);
  if (how === 'cancel' && stream.some(({ part }) => part === 'GLOME'))
    await bench.state.note('GLOME', leafProbes(dut, 'GLOME', [await sight(dut, GLOME_ENABLED)]));
  // Nothing has shown that a GLOME request has any effect, so its rollback alone would prove nothing.
  if (stream.every(({ part }) => part === 'GLOME')) throw new NotTried('no host change has worked');
  if (bench.takesSeveral) bench.takesSeveral = !(await host.sendAll(stream.map(({ change }) => change)));
  if (bench.takesSeveral) return breakAndJudge(bench, stream, how);
  await host.cancel();
  for (const proposal of stream) {
    if (!(await host.sendAll([proposal.change]))) await breakAndJudge(bench, [proposal], how);
  }
}

async function breakAndJudge(bench: HostBench, stream: readonly Proposal[], how: Break): Promise<void> {
  const { lab, state } = bench;
  // A change that reaches the SSH server late would otherwise pass for one that has been undone.
  if (bench.isLive) bench.isLive = (await survey(lab.dut, stream.at(-1)?.effects.slice(0, 1) ?? [])).every(isRight);
  const { ending, failure: lapse } = await breakHostStream(lab, how);
  if (ending !== how) lab.check(rollbackRow(how, settingsRollback)).doesNotApply(NOTHING_REJECTED);
  const title = `after ${BREAKS[ending]}`;
  const [materialRow, settingsRow] = [rollbackRow(ending, hostRollbackOnCancel), rollbackRow(ending, settingsRollback)];

  const material = [...state.effectsOf(isMaterial), ...stream.flatMap(({ absence }) => absence)];
  const cells = await survey(lab.dut, material);
  if (cells.length > 0 && !judgeTable(lab.check, materialRow, title, cells)) {
    const failure = restingOn(materialRow, `${BREAKS[ending]} does not roll back`);
    for (const { change } of stream) lab.host.noteStayed(change, failure);
    throw failure;
  }
  if (lapse instanceof Unmet) lab.check(settingsRow).skip(lapse);
  if (state.unlabelled) lab.check(settingsRow, 'the leaves').skip(state.unlabelled);
  const settings = [...state.effectsOf((part) => !isMaterial(part)), ...state.leavesOf(ANY)];
  const settingCells = await survey(lab.dut, settings);
  judgeTable(lab.check, settingsRow, title, settingCells);
  state.dropWrong(settingCells);
  if (lapse) bench.restoresSettings = false;
}

/** Requests of three entries, of which one is invalid. One that the device accepts is cancelled. */
export async function judgeInvalidHostEntries({ lab, state, generates }: HostBench): Promise<void> {
  const { host, dut } = lab;
  const material = {
    cas: [await lab.newAuthority(), await lab.newAuthority()],
    hostKeys: await newHostKeys(lab, ['ed25519', 'ecdsa-p256']),
    kinds: generates ? [generates, generates === 'ed25519' ? ('ecdsa-p256' as const) : ('ed25519' as const)] : [],
  };
  const rejected = new Set<string>();
  for (const [flaw, request] of Object.entries(INVALID_HOST_REQUESTS)) {
    for (const index of PLACES.keys()) {
      if (await host.sendAll([request(material, index)])) rejected.add(flaw);
      await host.cancel();
    }
  }
  if (rejected.size === 0) return lab.check(invalidKeepsOld).doesNotApply(NOTHING_REJECTED);
  const cells = await survey(dut, [...state.effectsOf(isMaterial), ...state.leavesOf(ANY)]);
  if (!judgeTable(lab.check, invalidKeepsOld, `after requests with ${[...rejected].join(', ')} in each place`, cells))
    throw restingOn(invalidKeepsOld, 'a rejected request has changed the host');
}

/** It comes last, since it takes the place of all that was committed. */
export async function judgeHostFinalize(bench: HostBench): Promise<void> {
  const { lab } = bench;
  const stream = await proposeStream(bench, false);
  const isJoint = !(await lab.host.sendAll(stream.map(({ change }) => change)));
  const title = isJoint ? 'several host requests on one stream' : 'several host requests, each on a stream of its own';
  if (isJoint) await lab.host.finalize();
  else {
    await lab.host.cancel();
    for (const { change } of stream) await accepted(finalizeCommits, title, lab.applyToHost(change));
  }
  // A part that another commit is known to disturb would only show that again.
  const latest = [...new Map(stream.map((proposal) => [proposal.part, proposal])).values()].filter(
    ({ part }) => !bench.state.disturbed.has(part),
  );
  judgeTable(
    lab.check,
    finalizeCommits,
    title,
    await survey(
      lab.dut,
      latest.flatMap(({ effects }) => effects),
    ),
  );
}
