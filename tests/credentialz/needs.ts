import type { Need, Requirement, Want } from '../../harness/kit/journey.js';
import { Credentialz } from '../../proto/gen/gnsi/credentialz_pb.js';
import {
  allOf,
  assuming,
  consent,
  either,
  newAccount,
  rebooting,
  release,
  rpc,
  serialConsole,
  setting,
  telemetry,
} from '../common/shared-needs.js';
import { commandsOf, NO_COMMAND } from './options/forced-command.js';
import { credentialz } from './requirements.js';
import { requireSomeKind } from './tools/generation.js';
import { Lab } from './tools/lab.js';
import { requireOffered } from './tools/logins.js';

const { rotate, password, keys, ca, principals, methods, host, generate, hiba, options, version, persist } =
  credentialz;
const { accountVersion, hostVersion, createdOn } = credentialz.telemetry;

const account = allOf(
  (prospect) => new Lab(prospect).requireOwnAccounts(),
  newAccount,
  rpc(Credentialz.method.rotateAccountCredentials),
);
export const hostRotation = allOf(consent('ssh-server'), rpc(Credentialz.method.rotateHostParameters));
const hostKeys = consent('host-keys');
const passwordLogin: Need = ({ dut }) => requireOffered(dut, 'password');
export const keyLogin: Need = ({ dut }) => requireOffered(dut, 'key list');

const ids = (...names: string[]): string[] => names.map((name) => `Credentialz-${name}`);
const rowsOf = (...groups: Record<string, Requirement>[]): Requirement[] =>
  groups.flatMap((group) => Object.values(group));
const BY_CERTIFICATE = rowsOf(ca, principals, hiba);

export default [
  { need: release('1.7.0'), rows: [version.reuseRejected, version.forceOverwrite] },
  { need: account, journeys: ids('1', '2', '4', '5', 'X1', 'X4', 'X6', 'X9', 'X11', 'X13', 'X25', 'X27', 'X28') },
  { need: account, journeys: ids('X7', 'X19', 'X20', 'X21', 'X22', 'X23') },
  { need: either(allOf(hostKeys, hostRotation), account), rows: [persist.metadata] },
  { need: either(hostRotation, account), rows: [rotate.exclusive] },
  { need: hostKeys, rows: [hostVersion, generate.keys, generate.certificate] },
  { need: hostKeys, rows: [ca.replace], journeys: ids('X9') },
  { need: hostKeys, rows: [createdOn], journeys: ids('3', '5') },
  {
    need: hostRotation,
    journeys: ids('3', '5', 'X2', 'X5', 'X10', 'X13', 'X27', 'X28', 'X29'),
    except: [host.getPublicKeys],
  },
  { need: hostRotation, rows: [...BY_CERTIFICATE, methods.passwordDisabled, methods.consoleUnaffected] },
  { need: hostRotation, rows: [rotate.exclusive], inPart: true },
  {
    need: allOf(passwordLogin, keyLogin, hostRotation),
    rows: [rotate.batch, version.reuseRejected, version.forceOverwrite],
    inPart: true,
  },
  { need: allOf(passwordLogin, keyLogin, hostRotation), journeys: ids('X25'), inPart: true },
  { need: keyLogin, rows: [rotate.otherKindsKept] },
  { need: allOf(passwordLogin, keyLogin), journeys: ids('X28') },
  { need: hostRotation, rows: [rotate.response], journeys: ids('2'), inPart: true },
  { need: account, journeys: ids('X2', 'X3', 'X8'), inPart: true },
  { need: rpc(Credentialz.method.getPublicKeys), rows: [host.getPublicKeys] },
  { need: ({ dut }) => requireSomeKind(dut), journeys: ids('X5') },
  {
    need: either(
      rpc(Credentialz.method.canGenerateKey),
      assuming('the device generates keys, though it cannot say so'),
    ),
    journeys: ids('X5'),
  },
  {
    need: hostKeys,
    rows: [createdOn, rotate.rollbackOnCancel, rotate.hostRollbackOnCancel, persist.metadata],
    journeys: ids('X1', 'X2', 'X8', 'X9'),
    inPart: true,
  },
  { need: hostRotation, journeys: ids('X21') },
  { need: hostRotation, rows: [options.onPrincipal] },
  { need: hostKeys, rows: [ca.replace], journeys: ids('X21'), inPart: true },
  { need: passwordLogin, journeys: ids('X19') },
  { need: setting((dut) => commandsOf(dut), NO_COMMAND), rows: [options.command] },
  { need: serialConsole, rows: [password.consoleLogin, methods.consoleUnaffected] },
  { need: passwordLogin, rows: [password.sshLogin, password.wrongRefused, password.replace, methods.passwordDisabled] },
  { need: keyLogin, rows: [...BY_CERTIFICATE, ...rowsOf(keys, options)] },
  { need: assuming('the device takes the HIBA tool; if not, its rows do not apply'), rows: rowsOf(hiba) },
  {
    need: assuming('the device takes key options; the row of one that it rejects does not apply'),
    rows: rowsOf(options),
  },
  { need: telemetry, rows: [accountVersion, hostVersion, createdOn, persist.metadata] },
  { need: rebooting, rows: [persist.metadata] },
] satisfies Want[];
