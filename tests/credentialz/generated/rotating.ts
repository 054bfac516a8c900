// A test account as a service for generated sequences. A new credential is in force at once.
import { implementsGnsi } from '../../../harness/kit/device.js';
import { rpcName } from '../../../harness/kit/grpc.js';
import { CannotJudge, NotTried, orSkip, type Skip } from '../../../harness/kit/journey.js';
import { ACCOUNT_ROTATION, pollSparingly, type AccountRequest } from '../../../harness/kit/ssh.js';
import { KeyType } from '../../../proto/gen/gnsi/credentialz_pb.js';
import {
  deadEntries,
  liveEntry,
  type Question,
  type Request,
  type RotatingService,
} from '../../common/generated-service.js';
import { newLabels } from '../../common/labels.js';
import { requireTestAccounts } from '../tools/account-changes.js';
import { newGrant, type Grant, type Witness } from '../tools/grants.js';
import type { Lab } from '../tools/lab.js';
import { admits, comesToAdmit, fateOf } from '../tools/logins.js';
import { commitGrant, requireWorking } from '../tools/working-logins.js';

const KINDS: Witness[] = ['key list', 'password'];
const LOCKED =
  'the test account takes not even a new password, so the refused logins of the sequence may have locked it';
const NO_KEY = { authorizedKey: Buffer.from('AAAA-this-is-no-key'), keyType: KeyType.ED25519 };

export interface RotatingAccount {
  service: RotatingService<Grant>;
  /** Why one kind of credential is left alone, if it is. */
  gap: Skip | undefined;
}

export async function rotatingAccount(lab: Lab): Promise<RotatingAccount> {
  const { dut } = lab;
  const kinds: Witness[] = [];
  let gap: Skip | undefined;
  for (const kind of KINDS) {
    const obstacle = await orSkip(requireWorking(lab, kind));
    if (obstacle) gap = obstacle;
    else kinds.push(kind);
  }
  if (gap && kinds.length === 0) throw gap;
  const username = await lab.newAccount();

  const service: RotatingService<Grant> = {
    rules: { guardsVersions: implementsGnsi(dut.profile, '1.7.0'), rejectsInvalid: false },
    canFinalize: true,
    choices: kinds.map((kind) => [kind]),
    evidence: [{ rpc: rpcName(ACCOUNT_ROTATION.method) }],
    poll: (ask, isAccepted, patience) => pollSparingly(ask, isAccepted, patience, dut.restraint),
    async reset() {
      const grants: Grant[] = [];
      for (const kind of kinds) {
        const grant = await newGrant(lab, kind, username);
        await commitGrant(lab, grant);
        grants.push(grant);
      }
      return grants.map((grant) => [grant.kind, { version: grant.labels.version, material: grant }]);
    },
    make: (kind, labels) => newGrant(lab, kind === 'password' ? kind : 'key list', username, labels),
    open: (request) => lab.stage({ request: requestOf(request) }),
    send: (rotation, request) => rotation.send(requestOf(request)),
    intrude: (request) => lab.intrude({ request: requestOf(request) }),
    // How the stream ends after finalize is not defined, and the logins show whether the change holds.
    finalize: (rotation) => rotation.finalize(),
    async requireFair({ expected }) {
      if (expected !== fateOf(true) || !kinds.includes('password')) return;
      const control = await newGrant(lab, 'password', username);
      await commitGrant(lab, control);
      if (!(await comesToAdmit(dut, control.login))) throw new NotTried(LOCKED);
    },
    questions(view) {
      const live = liveEntry(view);
      if (!live) return [];
      const login = (entry: typeof live, isDue: boolean): Question => ({
        text: `a login with the ${view.entity} of ${entry.name}`,
        expected: fateOf(isDue),
        ask: async () => fateOf(await admits(dut, entry.material.login)),
      });
      // A good login goes before each bad one, as its control and to reset any count towards a lockout.
      const dead = deadEntries(view);
      return dead.length === 0
        ? [login(live, true)]
        : dead.flatMap((entry) => [login(live, true), login(entry, false)]);
    },
  };
  return { service, gap };
}

function requestOf({ materials: [grant], isForced, isInvalid }: Request<Grant>): AccountRequest {
  if (!grant) throw new CannotJudge('a request needs a credential');
  const request = { request: isInvalid ? spoilt(grant.request) : grant.request.request, forceOverwrite: isForced };
  requireTestAccounts(request);
  return request;
}

/** The flaw comes after what is valid, so that a device which takes a request bit by bit has something to take back. */
function spoilt({ request }: AccountRequest): AccountRequest['request'] {
  if (request?.case === 'credential') {
    const credentials = request.value.credentials?.map(({ account, authorizedKeys = [], version, createdOn }) => ({
      account,
      authorizedKeys: [...authorizedKeys, NO_KEY],
      version,
      createdOn,
    }));
    return { case: 'credential', value: { credentials } };
  }
  const accounts = request?.case === 'password' ? (request.value.accounts ?? []) : [];
  const noHash = { value: { case: 'cryptoHash' as const, value: { hashValue: 'this is no hash' } } };
  const flawed = accounts.map(({ account }) => ({ account, password: noHash, ...newLabels() }));
  return { case: 'password', value: { accounts: [...accounts, ...flawed] } };
}
