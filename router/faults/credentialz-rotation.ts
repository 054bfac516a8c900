import { create } from '@bufbuild/protobuf';
import { Credentialz, RotateAccountCredentialsRequestSchema } from '../../proto/gen/gnsi/credentialz_pb.js';
import type { AccountCredentials, CredentialState, HostSettings } from '../aaa/credentials.js';
import { invalid } from '../basics/status-error.js';
import { ALL_METHODS } from '../credentialz/host-changes.js';
import { finalizeOn, keepOnRollback, type Abandonment } from '../seams/rotations.js';
import { sshGoesBy } from '../seams/ssh-state.js';
import { editLeaves } from '../seams/telemetry.js';
import { wrap, type Modification } from '../seams/wrap.js';
import { versioned } from '../system/versioned.js';
import { fault } from './fault.js';

const FINALIZE = create(RotateAccountCredentialsRequestSchema, { request: { case: 'finalize', value: {} } });

function commitsOn(how: Abandonment): Modification {
  return (router) => finalizeOn(router, Credentialz.method.rotateAccountCredentials, how, () => FINALIZE);
}

function keepsHostSettings(...names: (keyof HostSettings)[]): Modification {
  return ({ credentials }) =>
    keepOnRollback(credentials, (committed, { host }) => ({
      ...committed,
      host: { ...committed.host, ...Object.fromEntries(names.map((name) => [name, host[name]])) },
    }));
}

function editAccounts(
  state: CredentialState,
  edit: (account: AccountCredentials, name: string) => AccountCredentials,
): CredentialState {
  return { ...state, accounts: new Map([...state.accounts].map(([name, account]) => [name, edit(account, name)])) };
}

function onReboot(edit: (state: CredentialState) => CredentialState): Modification {
  return ({ chassis, credentials }) => chassis.on('up', () => credentials.amend(edit));
}

export const CREDENTIALZ_ROTATION_FAULTS = [
  fault('credentialz.rotate.response', 'Account responses have no member', ({ credentialz }) =>
    wrap(credentialz, 'changeAccounts', (change, request) => {
      change(request);
      return {};
    }),
  ),
  fault('credentialz.rotate.response:host', 'Every host response has the member server_keys', ({ credentialz }) =>
    wrap(credentialz, 'changeHost', async (change, request) => {
      await change(request);
      return { response: { case: 'serverKeys', value: {} } };
    }),
  ),
  fault('credentialz.rotate.live-before-finalize', 'A change takes effect only at finalize', (router) =>
    sshGoesBy(router, () => router.credentials.committed),
  ),
  fault('credentialz.rotate.finalize-commits', 'Finalize rolls back', ({ credentials }) =>
    wrap(credentials, 'commit', () => undefined),
  ),
  fault('credentialz.rotate.finalize-commits:host', 'Finalize rolls back host changes', ({ credentials }) =>
    wrap(credentials, 'commit', (commit) => {
      const { host } = credentials.committed;
      commit();
      credentials.committed = { ...credentials.committed, host };
    }),
  ),
  fault('credentialz.rotate.rollback-on-cancel:never', 'No account change is ever rolled back', ({ credentials }) =>
    keepOnRollback(credentials, (committed, { accounts }) => ({ ...committed, accounts })),
  ),
  fault('credentialz.rotate.rollback-on-cancel', 'A cancel commits account changes', commitsOn('cancel')),
  fault(
    'credentialz.rotate.rollback-on-disconnect',
    'A lost connection commits account changes',
    commitsOn('disconnect'),
  ),
  fault(
    'credentialz.rotate.rollback-on-disconnect:half-close',
    'A half-close commits account changes',
    commitsOn('half-close'),
  ),
  fault(
    'credentialz.rotate.host-rollback-on-cancel',
    'Host keys and certificates are not rolled back',
    keepsHostSettings('keys', 'certificates'),
  ),
  fault(
    'credentialz.rotate.host-rollback-on-cancel:cas',
    'The CA set is not rolled back',
    keepsHostSettings('userCas'),
  ),
  fault(
    'credentialz.rotate.settings-rollback',
    'The allowed methods are not rolled back',
    keepsHostSettings('methods'),
  ),
  fault(
    'credentialz.rotate.settings-rollback:tool',
    'The principal tool is not rolled back',
    keepsHostSettings('usesHiba'),
  ),
  fault(
    'credentialz.rotate.settings-rollback:version',
    'The version of a key list is not rolled back',
    ({ credentials }) =>
      keepOnRollback(credentials, (committed, abandoned) =>
        editAccounts(committed, ({ keys, ...rest }, name) => ({
          ...rest,
          keys: keys && versioned(keys.value, abandoned.accounts.get(name)?.keys ?? keys),
        })),
      ),
  ),
  fault('credentialz.rotate.batch', 'Only the first account of a request is changed', ({ credentialz }) =>
    wrap(credentialz.accountChanges, 'parse', (parse, request) => parse(request).slice(0, 1)),
  ),
  fault(
    'credentialz.rotate.batch:stream',
    'Only the last request of a stream is committed',
    ({ credentialz, credentials }) =>
      wrap(credentialz.accountChanges, 'apply', (apply, _live, request) => apply(credentials.committed, request)),
  ),
  fault('credentialz.rotate.exclusive', 'Rotations can overlap', ({ credentials }) =>
    wrap(credentials, 'begin', () => undefined),
  ),
  fault(
    'credentialz.rotate.invalid-keeps-old',
    'A malformed key is accepted, and empties the list',
    ({ credentialz }) =>
      wrap(credentialz.accountChanges, 'parseKeys', (parse, keys) => {
        try {
          parse(keys.map((key) => ({ ...key, options: [] })));
        } catch {
          return [];
        }
        return parse(keys);
      }),
  ),

  fault('credentialz.version.reuse-rejected', 'A version can be used again', ({ credentialz }) =>
    wrap(credentialz.accountChanges, 'isVersionInUse', () => false),
  ),
  fault(
    'credentialz.version.reuse-rejected:code',
    'A version in use is rejected with INVALID_ARGUMENT',
    ({ credentialz }) =>
      wrap(credentialz.accountChanges, 'isVersionInUse', (isInUse, change) => {
        if (isInUse(change)) throw invalid('the version is in use');
        return false;
      }),
  ),
  fault('credentialz.version.force-overwrite', 'force_overwrite is ignored', ({ credentialz }) =>
    wrap(credentialz.accountChanges, 'apply', (apply, state, request) =>
      apply(state, { ...request, forceOverwrite: false }),
    ),
  ),

  fault(
    'credentialz.persist.metadata',
    'A reboot loses the version of key lists',
    onReboot((state) =>
      editAccounts(state, ({ keys, ...rest }) => ({ ...rest, keys: keys && { ...keys, version: '' } })),
    ),
  ),
  fault(
    'credentialz.persist.credentials',
    'A reboot empties key lists',
    onReboot((state) =>
      editAccounts(state, ({ keys, ...rest }) => ({ ...rest, keys: keys && { ...keys, value: [] } })),
    ),
  ),
  fault(
    'credentialz.persist.credentials:methods',
    'A reboot allows all methods again',
    onReboot((state) => ({ ...state, host: { ...state.host, methods: ALL_METHODS } })),
  ),

  fault(
    'credentialz.telemetry.account-version',
    'Account versions are always "1"',
    editLeaves(/\/user\/state\/.*-version$/, () => '1'),
  ),
  fault(
    'credentialz.telemetry.labels-served',
    'Account versions are not reported',
    editLeaves(/\/user\/state\/.*-version$/, () => undefined),
  ),
  fault(
    'credentialz.telemetry.host-version',
    'Host versions are always "1"',
    editLeaves(/\/ssh-server\/.*-version$/, () => '1'),
  ),
  fault(
    'credentialz.telemetry.created-on',
    'created-on leaves are in milliseconds',
    editLeaves(/\/(user|ssh-server)\/state\/.*-created-on$/, (nanos) => BigInt(String(nanos)) / 1_000_000n),
  ),
  fault(
    'credentialz.telemetry.access-accepts',
    'Accepted SSH logins are not counted',
    editLeaves(/\/ssh-server\/.*\/access-accepts$/, () => 0n),
  ),
  fault(
    'credentialz.telemetry.access-rejects',
    'The time of the last refused SSH login stays zero',
    editLeaves(/\/ssh-server\/.*\/last-access-reject$/, () => 0n),
  ),
  fault(
    'credentialz.telemetry.console-counters',
    'Refused console logins are not counted',
    editLeaves(/\/console\/.*\/access-rejects$/, () => 0n),
  ),
  fault(
    'credentialz.telemetry.certificate-expiry',
    'The host certificate never expires',
    editLeaves(/\/active-host-certificate-expires-on$/, () => 0n),
  ),
  fault('credentialz.telemetry.admin-user', "admin-user shows the newest account's password version", (router) =>
    editLeaves(
      /\/admin-user\/state\/password-version$/,
      (own) =>
        [...router.credentials.live.accounts.values()].findLast(({ password }) => password)?.password?.version ?? own,
    )(router),
  ),
  fault(
    'credentialz.telemetry.glome',
    'The GLOME key version is always "0"',
    editLeaves(/\/active-glome-key-version$/, () => '0'),
  ),
];
