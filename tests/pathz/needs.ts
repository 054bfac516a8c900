import type { Need, Want } from '../../harness/kit/journey.js';
import { Pathz } from '../../proto/gen/gnsi/pathz_pb.js';
import { twoInterfaces } from '../common/interfaces.js';
import { allOf, assuming, either, rebooting, release, rpc, telemetry } from '../common/shared-needs.js';
import { pathz } from './requirements.js';
import { PathzFrame } from './tools/frame.js';
import { requireGnmi } from './tools/own-reads.js';
import { requireProbedAccess } from './tools/ports.js';
import { requireKeychains } from './tools/write-grounds.js';

const { rotate, match, enforce, instance, persist, version } = pathz;
const [get, probe] = [rpc(Pathz.method.get), rpc(Pathz.method.probe)];
const getOrProbe = either(get, probe);

const finalizing: Need = async (prospect) => {
  const frame = await PathzFrame.readOnly(prospect);
  frame.requireLeaveToFinalize();
  await frame.requireRemoval();
};
const uploading: Need = async (prospect) => {
  const frame = await PathzFrame.readOnly(prospect);
  frame.requireLeaveToUpload();
  if (frame.missingUploadConsent)
    prospect.assume('the device rolls a pathz upload back, and ends no subscription for it (--allow policy-uploads)');
};
const gnmi: Need = ({ dut }) => requireGnmi(dut);
const interfaces: Need = ({ dut }) => twoInterfaces(dut);
const descriptions: Need = async (prospect) => {
  const frame = await PathzFrame.readOnly(prospect);
  for (const port of await twoInterfaces(frame.dut)) await requireProbedAccess(frame, port);
};
const keychains: Need = async (prospect) => requireKeychains(await PathzFrame.readOnly(prospect));
const realCalls = allOf(finalizing, gnmi, assuming("the device holds some caller's gNMI calls against a pathz policy"));
const anySign = either(getOrProbe, either(realCalls, telemetry));

/** They walk tables of real calls. */
const TABLES = ['Pathz-X9', 'Pathz-X10', 'Pathz-X11', 'Pathz-X12', 'Pathz-X13', 'Pathz-X14'];

export default [
  { need: release('1.8.2'), rows: [enforce.readRejected] },
  {
    need: rpc(Pathz.method.rotate),
    journeys: ['Pathz-?', 'Pathz-X2', 'Pathz-X3', 'Pathz-X4', 'Pathz-X5', 'Pathz-X6', 'Pathz-X7', ...TABLES],
  },
  { need: finalizing, journeys: ['Pathz-1'], except: [rotate.rollback] },
  { need: finalizing, journeys: ['Pathz-2', 'Pathz-3', 'Pathz-4', 'Pathz-X3', 'Pathz-X5', 'Pathz-X6', 'Pathz-X7'] },
  { need: finalizing, journeys: TABLES },
  { need: interfaces, journeys: ['Pathz-X3'] },
  { need: descriptions, journeys: ['Pathz-X9', 'Pathz-X10'] },
  { need: interfaces, journeys: ['Pathz-X11'] },
  { need: realCalls, journeys: ['Pathz-2', 'Pathz-X3', ...TABLES] },
  { need: keychains, journeys: ['Pathz-X9'], inPart: true },
  { need: descriptions, rows: [enforce.write], journeys: ['Pathz-X3'] },
  { need: descriptions, rows: [enforce.write], inPart: true },
  { need: either(probe, realCalls), journeys: ['Pathz-X2'] },
  { need: uploading, journeys: ['Pathz-1', 'Pathz-X2', 'Pathz-X4'] },
  {
    need: either(probe, interfaces),
    rows: [match.wildcardKeys, match.longestPath, match.definiteKeys, match.userOverGroup, match.denyOnTie],
  },
  { need: probe, rows: [match.subtreeAndMode], journeys: ['Pathz-3'] },
  { need: get, rows: [pathz.get.roundTrip] },
  { need: getOrProbe, rows: [instance.invalid] },
  { need: getOrProbe, rows: [rotate.latestUpload], journeys: ['Pathz-X4'] },
  { need: probe, rows: [match.implicitDeny], journeys: ['Pathz-X11'] },
  { need: either(getOrProbe, realCalls), rows: [rotate.sandbox] },
  { need: allOf(get, probe), rows: [instance.invalid, rotate.sandbox], inPart: true },
  { need: realCalls, rows: [rotate.sandbox], inPart: true },
  { need: realCalls, rows: [rotate.rollback], journeys: ['Pathz-3'] },
  { need: either(getOrProbe, telemetry), rows: [rotate.rollback], journeys: ['Pathz-1', 'Pathz-X4'] },
  { need: either(getOrProbe, telemetry), rows: [rotate.commit, persist.reboot] },
  { need: anySign, rows: [version.forceOverwrite] },
  { need: gnmi, rows: [rotate.subscriptionsDropped] },
  { need: rebooting, journeys: ['Pathz-X6'] },
  { need: telemetry, rows: [pathz.telemetry.active] },
  { need: allOf(rpc(Pathz.method.rotate), uploading, either(probe, realCalls)), journeys: ['Pathz-X15'] },
  { need: allOf(rpc(Pathz.method.rotate), uploading, either(getOrProbe, realCalls)), journeys: ['Pathz-X16'] },
  { need: realCalls, journeys: ['Pathz-X15', 'Pathz-X16'], inPart: true },
] satisfies Want[];
