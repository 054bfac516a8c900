import { CALLS } from '../../harness/kit/grpc.js';
import { NotTried, type Need, type Prospect, type Requirement, type Want } from '../../harness/kit/journey.js';
import type { Rules } from '../../harness/kit/policies.js';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import { mutualTls, site } from '../certz/needs.js';
import { lackOfSpares } from '../certz/tools/hosting.js';
import { twoInterfaces } from '../common/interfaces.js';
import {
  allOf,
  assuming,
  consent,
  either,
  isMet,
  newAccount,
  readableGnmi,
  rebooting,
  refusalOfTime,
  release,
  rpc,
  setting,
  telemetry,
} from '../common/shared-needs.js';
import { BY_DENY_RULE, BY_EMPTY_REQUEST, EMPTY_REQUEST_RULES } from './cases/empty-request-cases.js';
import { DENIED_PATHS, EVALUATION_RULES, MATCHES, NEAR_MISSES, OVERLAPS, UNMATCHED } from './cases/evaluation-cases.js';
import { HEADER_CELLS, HEADER_DENIALS } from './cases/header-cases.js';
import { PRINCIPAL_MATCHES, PRINCIPAL_MISSES, PRINCIPAL_RULES } from './cases/principal-cases.js';
import { authz } from './requirements.js';
import { viewFor } from './tools/decisions.js';
import { AuthzFrame } from './tools/frame.js';
import { NO_TELLING_CALLS } from './tools/outcomes.js';
import type { Overlay } from './tools/overlay.js';
import { EMPTY_SOURCE_CELLS, EMPTY_SOURCE_POLICY, type Cell } from './tools/policies.js';

const { rotate, eval: evaluation, enforce, validate, persist } = authz;
const [get, probe] = [rpc(Authz.method.get), rpc(Authz.method.probe)];

const factoryState: Need = async (prospect) => (await AuthzFrame.bare(prospect)).requireFactoryState();

const finalizing: Need = async (prospect) => {
  const frame = await AuthzFrame.bare(prospect);
  if (frame.missingConsent) throw new NotTried(frame.missingConsent);
  await frame.requireRemoval();
};

const uploading: Need = async (prospect) => (await AuthzFrame.bare(prospect)).requireLeaveToUpload();

/** Met with the consent, or where an overlay can show it. */
function overlaid(canShow: (overlay: Overlay, prospect: Prospect) => unknown): Need {
  return async (prospect) => {
    const frame = await AuthzFrame.bare(prospect);
    if (frame.overlay && !(await canShow(frame.overlay, prospect))) throw frame.hiddenByOverlay();
  };
}

/** A row is judged as far as an overlay shows its cells. */
function showing(journey: string, row: Requirement, rules: Rules, cells: readonly Cell[]): Want[] {
  const where = { journeys: [journey], rows: [row] };
  return [
    { ...where, need: overlaid((overlay) => cells.some((cell) => viewFor(overlay, row, rules, cell))) },
    { ...where, need: overlaid((overlay) => cells.every((cell) => viewFor(overlay, row, rules, cell))), inPart: true },
  ];
}

const uploadConsent = consent('policy-uploads');
const spareServer = allOf(
  setting((dut) => lackOfSpares(dut).reason === undefined, 'there is no spare server'),
  site,
  mutualTls,
);
const markers = overlaid((overlay) => overlay.callOpenTo(['marker']));
const plainDenial = overlaid(
  (overlay, prospect) => overlay.callOpenTo(['admin']) === CALLS.gnoiTime && isMet(spareServer, prospect),
);
const headerCalls = overlaid(
  (overlay, prospect) =>
    [...HEADER_CELLS, ...HEADER_DENIALS, UNMATCHED].every((cell) => overlay.shows(EVALUATION_RULES, cell)) &&
    isMet(spareServer, prospect),
);

/** The call that carries the headers. */
const servedTime: Need = async ({ dut }) => {
  if (dut.profile.lacks.includes('gnoi') || (await refusalOfTime(dut))) throw new NotTried(NO_TELLING_CALLS);
};

const enforcement = assuming("the device holds the suite's own calls against an authz policy");

/** Who can be denied authz itself on the management server. */
const secondCaller: Need = async (prospect) => {
  const { grpc, accounts } = prospect.dut.config;
  if (grpc.gnsi.tls && grpc.gnsi.tls.cert) return allOf(site, mutualTls)(prospect);
  if (!accounts.admin) await newAccount(prospect);
  prospect.assume('an authz rule can name an account');
};

const GENERATED = ['Authz-X13', 'Authz-X14'];

export default [
  { need: factoryState, journeys: ['Authz-X1'] },
  {
    need: rpc(Authz.method.rotate),
    journeys: ['Authz-?', 'Authz-?.?', 'Authz-X2', 'Authz-X3', 'Authz-X4', 'Authz-X6', 'Authz-X9', 'Authz-X1?'],
  },
  {
    need: finalizing,
    journeys: [
      'Authz-1.3',
      'Authz-1.4',
      'Authz-2.2',
      'Authz-2.3',
      'Authz-2.4',
      'Authz-?',
      'Authz-X2',
      'Authz-X6',
      'Authz-X9',
      'Authz-X10',
    ],
    except: [evaluation.pathPatterns],
  },
  { need: uploading, journeys: ['Authz-1.?', 'Authz-2.1', 'Authz-X3', 'Authz-X4'] },
  { need: uploading, journeys: ['Authz-X1'], inPart: true },
  { need: finalizing, rows: [rotate.commit, enforce.realCalls] },
  { need: either(probe, finalizing), rows: [evaluation.emptyParts], journeys: ['Authz-1.1'] },
  {
    need: finalizing,
    rows: [evaluation.emptyParts, evaluation.denyFirst, evaluation.pathPatterns],
    journeys: ['Authz-1.?'],
    inPart: true,
  },
  { need: probe, rows: [authz.default.probe, rotate.probeSeesUpload, authz.probe.answer] },
  { need: get, rows: [authz.get.roundTrip] },
  { need: get, rows: [rotate.rollbackOnBreak, persist.reboot], inPart: true },
  { need: either(probe, get), rows: [validate.malformed], inPart: true },
  { need: uploadConsent, rows: [validate.malformed, rotate.enforcedBeforeFinalize], inPart: true },
  { need: plainDenial, rows: [rotate.enforcedBeforeFinalize] },
  { need: either(probe, uploadConsent), rows: Object.values(evaluation).filter((row) => row !== evaluation.headers) },
  { need: markers, rows: [rotate.probeSeesUpload, ...Object.values(evaluation)] },
  ...showing('Authz-1.1', evaluation.emptyParts, EMPTY_SOURCE_POLICY, EMPTY_SOURCE_CELLS),
  ...showing('Authz-1.2', evaluation.emptyParts, EMPTY_REQUEST_RULES, BY_EMPTY_REQUEST),
  ...showing('Authz-1.2', evaluation.denyFirst, EMPTY_REQUEST_RULES, BY_DENY_RULE),
  ...showing('Authz-1.5', evaluation.principalPatterns, PRINCIPAL_RULES, [...PRINCIPAL_MATCHES, ...PRINCIPAL_MISSES]),
  ...showing('Authz-X4', evaluation.denyFirst, EVALUATION_RULES, OVERLAPS),
  ...showing('Authz-X4', evaluation.pathPatterns, EVALUATION_RULES, [...MATCHES, ...DENIED_PATHS, ...NEAR_MISSES]),
  { need: overlaid((overlay) => overlay.unmatched(EVALUATION_RULES)), rows: [evaluation.unmatchedDenied] },
  { need: headerCalls, rows: [evaluation.headers] },
  { need: either(probe, allOf(site, mutualTls)), rows: [evaluation.principalPatterns] },
  {
    need: either(probe, enforcement),
    rows: [
      ...Object.values(evaluation),
      rotate.commit,
      rotate.replaces,
      rotate.rollbackOnHalfClose,
      rotate.rollbackOnBreak,
      rotate.rollbackOnError,
      rotate.finalizeError,
      rotate.severalUploads,
      authz.version.forceOverwrite,
      persist.reboot,
    ],
  },
  { need: allOf(servedTime, enforcement), rows: [evaluation.headers] },
  { need: allOf(readableGnmi, ({ dut }) => twoInterfaces(dut), enforcement), rows: [enforce.noEffect] },
  { need: either(spareServer, secondCaller), journeys: ['Authz-X9'], rows: [enforce.realCalls], inPart: true },
  { need: release('1.6.0'), rows: [authz.profile.oneAtATime] },
  { need: allOf(uploadConsent, probe), journeys: ['Authz-X11', 'Authz-X12'] },
  { need: rebooting, journeys: ['Authz-4'] },
  { need: telemetry, rows: [authz.telemetry.policy] },
  { need: allOf(rpc(Authz.method.rotate), uploading, markers), journeys: GENERATED },
  { need: either(probe, allOf(uploadConsent, enforcement)), journeys: GENERATED },
  { need: allOf(uploadConsent, enforcement), journeys: ['Authz-X13'], inPart: true },
  { need: allOf(finalizing, enforcement), journeys: ['Authz-X14'], inPart: true },
] satisfies Want[];
