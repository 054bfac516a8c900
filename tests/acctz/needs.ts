import type { Dut } from '../../harness/kit/device.js';
import { CALLS } from '../../harness/kit/grpc.js';
import {
  declaredLack,
  NotApplicable,
  NotTried,
  withoutFeature,
  type Need,
  type Want,
} from '../../harness/kit/journey.js';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { Credentialz } from '../../proto/gen/gnsi/credentialz_pb.js';
import { mutualTls, site } from '../certz/needs.js';
import {
  allOf,
  assuming,
  consent,
  either,
  feature,
  isMet,
  newAccount,
  requireWayToSend,
  rpc,
  serialConsole,
  setting,
} from '../common/shared-needs.js';
import { hostRotation, keyLogin } from '../credentialz/needs.js';
import { acctz } from './requirements.js';
import { NO_START_STOP } from './rules/absence.js';
import { NOTHING_DENIED } from './rules/authorization.js';
import { whyNoWeb } from './rules/session.js';
import { NO_HISTORY } from './tools/delivery.js';
import { ADDRESSES_TRANSLATED, NO_ARGUMENTS, NO_CONFIGURING, NO_LONG_COMMAND } from './tools/reasons.js';
import { requireAccountedGnsi } from './tools/rotation-visits.js';
import { NO_METADATA_LOGIN, takesMetadata } from './tools/rpc-visits.js';
import { isAccounted, NO_GRPC_ACCOUNTING, requireSampleCall } from './tools/sample-calls.js';
import { NO_TEST_ACCOUNT } from './tools/users.js';

const { subscribe, history, session, authn, authz, cmd, grpc } = acctz;

const testAccount: Need = async (prospect) => {
  if (!prospect.dut.config.accounts.admin && !(await isMet(newAccount, prospect))) throw new NotTried(NO_TEST_ACCOUNT);
};

/** The tester will do, so nothing rests on a test account. */
const typist: Need = (prospect) => prospect.dut.config.sshLogin ?? testAccount(prospect);
const consoleTypist: Need = (prospect) => prospect.dut.config.login ?? testAccount(prospect);

const logins: Need = ({ dut, assume }) => {
  const { startStop } = dut.profile.accounting;
  if (startStop === false) throw new NotApplicable(NO_START_STOP);
  if (startStop === 'auto') assume('the device records logins (profile.accounting.startStop)');
};

const escalation: Need = ({ dut }) => {
  if (!dut.profile.escalation) throw withoutFeature(dut, 'escalation');
  requireWayToSend(dut, dut.profile.escalation.account.create);
};

const hasWeb = ({ profile, config }: Dut): boolean => profile.web.length > 0 && config.https !== undefined;

const web: Need = ({ dut }) => {
  if (!hasWeb(dut)) throw whyNoWeb(dut);
};

/** `canTell` says whether a denial would be recognized. */
function denial(canTell: (dut: Dut) => boolean): Need {
  return ({ dut, accounts, assume }) => {
    if (!accounts.offers('restricted') || !canTell(dut)) throw new NotTried(NOTHING_DENIED);
    assume('the restricted account gets in, and is denied what the profile says (profile.accounts.restricted)');
  };
}

const deniesCommands = ({ profile: { cli } }: Dut): boolean => cli.denial !== false && cli.denied.length > 0;
const deniedCommand = denial((dut) => hasWeb(dut) || deniesCommands(dut));
const perRequestLogin = setting(
  ({ config: { grpc } }) => !(grpc.gnmi.tls && grpc.gnmi.tls.cert),
  new NotApplicable(NO_METADATA_LOGIN),
);
const keptHistory = setting(({ profile }) => profile.accounting.history, new NotApplicable(NO_HISTORY));
const accountedSet = (dut: Dut): boolean => isAccounted(dut, CALLS.gnmiSet);

const scratchProfile = rpc(Certz.method.deleteProfile);
const policyDenial = allOf(
  rpc(Authz.method.rotate),
  assuming("the device holds the suite's own calls against an authz upload"),
);

/** They call each service as the admin and as the restricted account. */
const CALLING = ['ACCTZ-1.1', 'ACCTZ-2.1', 'ACCTZ-X10'];

export default [
  {
    need: keptHistory,
    rows: [
      subscribe.zeroReplaysAll,
      subscribe.resumeComplete,
      history.zeroNotTruncated,
      history.truncatedAfterOverflow,
      history.truncatedAfterLoss,
    ],
  },
  { need: keptHistory, rows: [subscribe.afterTimestamp], journeys: ['ACCTZ-2.1', 'ACCTZ-X15'] },
  { need: setting(takesMetadata, new NotApplicable(NO_METADATA_LOGIN)), journeys: ['ACCTZ-8.1'] },
  {
    need: ({ dut }) => requireSampleCall(dut),
    journeys: [...CALLING, 'ACCTZ-8.1', 'ACCTZ-X8', 'ACCTZ-X12', 'ACCTZ-X13', 'ACCTZ-X14', 'ACCTZ-X15'],
  },
  { need: ({ dut }) => requireAccountedGnsi(dut), journeys: ['ACCTZ-X5'] },
  {
    need: allOf(newAccount, hostRotation, scratchProfile),
    rows: [grpc.recorded],
    journeys: ['ACCTZ-X5'],
    inPart: true,
  },
  { need: allOf(scratchProfile, consent('reboot')), rows: [grpc.recorded], journeys: ['ACCTZ-X10'], inPart: true },
  { need: consent('policies'), rows: [grpc.recorded], journeys: ['ACCTZ-X12'], inPart: true },
  { need: policyDenial, rows: [authz.deny], journeys: ['ACCTZ-X12'] },
  { need: site, journeys: ['ACCTZ-X14'] },
  { need: allOf(mutualTls, logins), rows: [authn.failureLogin, authn.success, authn.type], journeys: ['ACCTZ-X14'] },
  {
    need: setting(({ profile }) => profile.cli.describe.length, NO_CONFIGURING),
    rows: [cmd.recorded],
    journeys: ['ACCTZ-X11'],
    inPart: true,
  },
  {
    need: setting(({ profile }) => profile.cli.oversized, NO_LONG_COMMAND),
    rows: [cmd.text],
    journeys: ['ACCTZ-X11'],
    inPart: true,
  },
  { need: assuming('the device serves the two-way Acctz'), rows: [subscribe.halfClose] },
  { need: escalation, journeys: ['ACCTZ-9.1'] },
  {
    need: allOf(
      feature('remote-aaa', ({ profile }) => profile.aaaOutage),
      testAccount,
    ),
    journeys: ['ACCTZ-10.1'],
  },
  { need: serialConsole, journeys: ['ACCTZ-X7'] },
  { need: consoleTypist, journeys: ['ACCTZ-X7'] },
  { need: typist, journeys: ['ACCTZ-3.1', 'ACCTZ-7.1', 'ACCTZ-X11'] },
  { need: allOf(newAccount, keyLogin, rpc(Credentialz.method.rotateAccountCredentials)), journeys: ['ACCTZ-X4'] },
  { need: hostRotation, rows: [acctz.user.sshPrincipal, acctz.user.commandPrincipal] },
  { need: hostRotation, journeys: ['ACCTZ-X4'], inPart: true },
  { need: logins, rows: [authn.failureLogin, authn.backendError] },
  { need: logins, rows: [authn.success, authn.type], journeys: ['ACCTZ-7.1', 'ACCTZ-X4', 'ACCTZ-X7', 'ACCTZ-X11'] },
  { need: either(web, logins), rows: [authn.success, authn.type], journeys: ['ACCTZ-3.1'] },
  { need: either(perRequestLogin, logins), rows: [authn.success, authn.type], journeys: CALLING },
  { need: perRequestLogin, rows: [session.statusOnce, authn.failureOnce], journeys: [...CALLING, 'ACCTZ-8.1'] },
  { need: web, rows: [session.statusOnce], journeys: ['ACCTZ-3.1'] },
  { need: testAccount, rows: [authn.failureLogin, authn.failureOnce], inPart: true },
  {
    need: setting(({ config }) => !config.addressTranslation, ADDRESSES_TRANSLATED),
    rows: [session.localAddress, session.localPort, session.remoteAddress, session.remotePort],
  },
  {
    need: feature('dual-stack', ({ config }) => config.secondHost),
    rows: [session.localAddress],
    journeys: CALLING,
    inPart: true,
  },
  { need: denial(takesMetadata), rows: [authz.deny], journeys: CALLING },
  { need: deniedCommand, rows: [authz.deny], journeys: ['ACCTZ-3.1'] },
  { need: denial(deniesCommands), rows: [authz.deny], journeys: ['ACCTZ-X11'] },
  { need: ({ dut }) => dut.clock.now(), rows: [acctz.record.timestamp], inPart: true },
  { need: setting(accountedSet, NO_ARGUMENTS), rows: [grpc.payload], inPart: true },
  {
    need: setting(accountedSet, new NotApplicable(NO_GRPC_ACCOUNTING)),
    rows: [grpc.payloadTruncated],
    journeys: ['ACCTZ-4.2'],
  },
  { need: setting(({ profile }) => !profile.lacks.includes('ssh'), declaredLack('ssh')), rows: [cmd.truncationFlags] },
  {
    need: setting(({ profile }) => profile.cli.oversized, NO_LONG_COMMAND),
    rows: [cmd.truncationFlags],
    journeys: ['ACCTZ-4.2'],
  },
  {
    need: assuming('the history overflows within profile.accounting.maxEvents'),
    rows: [history.truncatedAfterOverflow],
  },
  {
    need: assuming('a collector that does not read loses records, and stays connected'),
    rows: [history.truncatedAfterLoss],
  },
] satisfies Want[];
