import {
  NotApplicable,
  NotTried,
  orSkip,
  Skip,
  type Need,
  type Prospect,
  type Want,
} from '../../harness/kit/journey.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { managementServerName, NO_MANAGEMENT_NAME } from '../common/management-server.js';
import {
  allOf,
  assuming,
  consent,
  rebooting,
  release,
  requireWayToSend,
  rpc,
  telemetry,
} from '../common/shared-needs.js';
import { certz } from './requirements.js';
import { requireSomeSuite, supportedSuites } from './tools/csr-suites.js';
import { lackOfSpares, NO_BINDING, requireNearClock } from './tools/hosting.js';
import { Management } from './tools/management.js';
import { DEFAULT_PROFILE_ID, listProfiles } from './tools/ssl-profile.js';

const { profile, rotate, trust, existing, persist } = certz;

/** AddProfile has no harmless request, so DeleteProfile speaks for both. */
const scratchProfile = rpc(Certz.method.deleteProfile);
const listing = rpc(Certz.method.getProfileList);

/** Where `findHosting` would put test certificates. */
async function placeOf(prospect: Prospect): Promise<'spare' | 'management' | 'in place'> {
  const { dut, assume } = prospect;
  const { management: recipe, servers } = dut.profile.certz;
  await requireNearClock(dut);
  const unsent = await orSkip(Promise.resolve().then(() => requireWayToSend(dut, servers[0]?.create ?? [])));
  const reason = lackOfSpares(dut).reason ?? (unsent && `no spare gRPC server can be made, since ${unsent.message}`);
  if (reason !== undefined) await Management.open(prospect, reason);
  if (reason !== undefined && recipe && !recipe.bind) return inPlace(prospect, reason);
  const lack = await orSkip(dut.services.require(Certz.method.deleteProfile));
  if (lack instanceof Skip) return inPlace(prospect, lack.message);
  if (reason !== undefined) {
    requireWayToSend(dut, (recipe && recipe.bind) || []);
    assume('the management server can be bound to a test profile, and brought back (profile.certz.management)');
    return 'management';
  }
  assume('the device takes a spare gRPC server, whose port can be reached (profile.certz.servers)');
  return 'spare';
}

async function inPlace(prospect: Prospect, because: string): Promise<'in place'> {
  (await Management.open(prospect, because)).requireRotatable();
  prospect.assume("the management server's own profile can be rotated, and brought back (profile.certz.management)");
  return 'in place';
}

export const site: Need = placeOf;

export const mutualTls: Need = ({ dut, assume }) => {
  if (dut.profile.certz.mutualTls !== true)
    assume('the server with the test profile asks for client certificates (profile.certz.mutualTls)');
};

const rotatableProfile: Need = async (prospect) => {
  const lack = await orSkip(prospect.dut.services.require(Certz.method.deleteProfile));
  if (lack instanceof Skip) await inPlace(prospect, lack.message);
};

const binding: Need = async (prospect) => {
  if ((await placeOf(prospect)) !== 'in place') return;
  await scratchProfile(prospect);
  throw new NotTried(NO_BINDING);
};

const namedServer: Need = async (prospect) => {
  if ((await placeOf(prospect)) !== 'spare' && (await managementServerName(prospect.dut)) === undefined)
    throw new NotTried(NO_MANAGEMENT_NAME);
};

const defaultProfile: Need = async ({ dut }) => {
  if (!(await listProfiles(dut)).includes(DEFAULT_PROFILE_ID))
    throw new NotApplicable(`${DEFAULT_PROFILE_ID} is not listed`);
};

const ROLLBACKS = [
  rotate.rollbackOnCancel,
  rotate.rollbackOnDisconnect,
  rotate.rollbackOnHalfClose,
  rotate.rollbackOnError,
];
const ON_A_SITE = [
  'Certz-?.?',
  'Certz-X3',
  'Certz-X4',
  'Certz-X8',
  'Certz-X10',
  'Certz-X11',
  'Certz-X12',
  'Certz-X16',
  'Certz-X17',
  'Certz-X18',
  'Certz-X19',
  'Certz-X20',
  'Certz-X21',
];

export default [
  { need: async ({ dut }) => requireSomeSuite(await supportedSuites(dut)), journeys: ['Certz-X3'] },
  { need: allOf(listing, scratchProfile), rows: [profile.add], journeys: ['Certz-2.1'] },
  { need: allOf(scratchProfile, listing), rows: [profile.add, profile.delete], journeys: ['Certz-X1'] },
  { need: allOf(scratchProfile, listing), rows: [rotate.rollbackKeepsProfile] },
  { need: scratchProfile, journeys: ['Certz-X1', 'Certz-X5'] },
  { need: allOf(defaultProfile, scratchProfile), journeys: ['Certz-X2'] },
  { need: site, journeys: ON_A_SITE, except: [profile.add, certz.csr.generate, certz.version.reuseRejected] },
  { need: site, rows: [...ROLLBACKS, existing.copy] },
  { need: rotatableProfile, journeys: ['Certz-X3', 'Certz-X7', 'Certz-X8', 'Certz-X9'] },
  {
    need: rpc(Certz.method.rotate),
    journeys: [...ON_A_SITE, 'Certz-X5', 'Certz-X6', 'Certz-X7', 'Certz-X9'],
    except: [profile.add],
  },
  { need: allOf(release('1.6.0'), consent('default-profile')), rows: [rotate.blankProfile] },
  { need: binding, rows: [profile.bind] },
  { need: scratchProfile, rows: [profile.isolated, profile.independent] },
  {
    need: allOf(
      scratchProfile,
      binding,
      assuming('the device takes on-board certificates; the rows do not apply otherwise'),
    ),
    journeys: ['Certz-X21'],
  },
  { need: defaultProfile, rows: [profile.defaultIdevid] },
  {
    need: mutualTls,
    rows: [
      trust.clientAdmitted,
      trust.clientRefused,
      trust.pkcs7,
      trust.linkedList,
      trust.replaces,
      trust.intermediate,
      certz.crl.revokedRefused,
      certz.crl.replaces,
      certz.crl.survivesRotation,
      rotate.allEntities,
      rotate.severalUploads,
    ],
  },
  { need: allOf(namedServer, telemetry), rows: [certz.telemetry.version, certz.telemetry.createdOn, persist.reboot] },
  { need: rebooting, rows: [persist.reboot] },
  { need: allOf(site, rpc(Certz.method.rotate)), journeys: ['Certz-X22'] },
  { need: mutualTls, journeys: ['Certz-X22'], inPart: true },
] satisfies Want[];
