import type { Need, Want } from '../../harness/journey/needs.js';
import { NotTried } from '../../harness/support/errors.js';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import { mutualTls, site } from '../certz/needs.js';
import { allOf, assuming, either, rebooting, refusalOfTime, rpc, telemetry } from '../common/shared-needs.js';
import { AuthzFrame } from './frame.js';
import { NO_TELLING_CALLS } from './outcomes.js';
import { authz } from './requirements.js';

const { rotate, eval: evaluation, enforce, validate, persist } = authz;
const [get, probe] = [rpc(Authz.method.get), rpc(Authz.method.probe)];

const factoryState: Need = async (prospect) => (await AuthzFrame.bare(prospect)).requireFactoryState();

const finalizing: Need = async (prospect) => {
  const { missingConsent } = await AuthzFrame.bare(prospect);
  if (missingConsent) throw new NotTried(missingConsent);
};

/** The call that carries the headers. */
const servedTime: Need = async ({ dut }) => {
  if (dut.profile.lacks.includes('gnoi') || (await refusalOfTime(dut))) throw new NotTried(NO_TELLING_CALLS);
};

const enforcement = assuming("the device holds the suite's own calls against an authz policy");

export default [
  { need: factoryState, journeys: ['Authz-X1'] },
  {
    need: rpc(Authz.method.rotate),
    journeys: ['Authz-?', 'Authz-?.?', 'Authz-X2', 'Authz-X3', 'Authz-X4', 'Authz-X6'],
  },
  {
    need: finalizing,
    journeys: ['Authz-1.3', 'Authz-1.4', 'Authz-2.2', 'Authz-2.3', 'Authz-2.4', 'Authz-?', 'Authz-X2', 'Authz-X6'],
    except: [evaluation.pathPatterns],
  },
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
  { need: either(probe, allOf(site, mutualTls)), rows: [evaluation.principalPatterns] },
  {
    need: either(probe, enforcement),
    rows: [
      ...Object.values(evaluation),
      rotate.commit,
      rotate.replaces,
      rotate.rollbackOnHalfClose,
      rotate.rollbackOnBreak,
      authz.version.forceOverwrite,
      persist.reboot,
    ],
  },
  { need: allOf(servedTime, enforcement), rows: [evaluation.headers] },
  { need: rebooting, journeys: ['Authz-4'] },
  { need: telemetry, rows: [authz.telemetry.policy] },
] satisfies Want[];
