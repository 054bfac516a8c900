// What coverage is counted against: the leaves of the openconfig-gnsi-* modules and of openconfig-keychain, and gNSI's RPCs.
import { Acctz, AcctzStream } from '../../proto/gen/gnsi/acctz_pb.js';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { Credentialz } from '../../proto/gen/gnsi/credentialz_pb.js';
import { Pathz } from '../../proto/gen/gnsi/pathz_pb.js';

const under = (parent: string, ...leaves: string[]): string[] => leaves.map((leaf) => `${parent}/${leaf}`);
const labels = (...names: string[]): string[] => names.flatMap((name) => [`${name}-version`, `${name}-created-on`]);
const counters = (subject: string): string[] =>
  ['accept', 'reject'].flatMap((event) => [`${subject}-${event}s`, `last-${subject}-${event}`]);

const AUTHENTICATION = '/system/aaa/authentication';
const SERVER = '/system/grpc-servers/grpc-server';
const ACCOUNT_LABELS = labels('password', 'authorized-keys-list', 'authorized-principals-list');
const ACCESS = counters('access');

export const GNSI_LEAVES = [
  ...under('/system/aaa/accounting/acctz/source-records/source-record/state', 'service', 'type', 'counters/records'),
  ...under(`${SERVER}/acctz/state/counters`, 'history-istruncated', 'record-requests', 'record-responses'),

  ...under('/system/aaa/authorization/state', ...labels('grpc-authz-policy')),
  ...under(`${SERVER}/authz-policy-counters/rpcs/rpc/state`, 'name', ...ACCESS),

  ...under(
    `${SERVER}/state`,
    ...labels('certificate', 'ca-trust-bundle', 'certificate-revocation-list-bundle', 'authentication-policy'),
  ),
  ...under(
    `${SERVER}/state`,
    'certificate-expires-on',
    'ssl-profile-id',
    ...under('counters', ...counters('connection')),
  ),

  ...under(`${AUTHENTICATION}/users/user/state`, ...ACCOUNT_LABELS),
  ...under(`${AUTHENTICATION}/admin-user/state`, ...ACCOUNT_LABELS),
  ...under(`${AUTHENTICATION}/glome/state`, 'enabled', ...labels('active-glome-key')),
  ...under(
    '/system/ssh-server/state',
    ...labels('active-trusted-user-ca-keys', 'active-host-key', 'active-host-certificate'),
  ),
  ...under('/system/ssh-server/state', 'active-host-certificate-expires-on', ...under('counters', ...ACCESS)),
  ...under('/system/console/state', 'enabled', ...under('counters', ...ACCESS)),

  ...under('/system/gnmi-pathz-policies/policies/policy/state', 'instance', 'version', 'created-on'),
  ...under(`${SERVER}/state`, ...labels('gnmi-pathz-policy')),
  ...under(
    `${SERVER}/gnmi-pathz-policy-counters/paths/path/state`,
    'name',
    ...under('reads', ...ACCESS),
    ...under('writes', ...ACCESS),
  ),
];

export const KEYCHAIN_LEAVES = ['config', 'state'].flatMap((kind) => [
  ...under(`/keychains/keychain/${kind}`, 'name', 'tolerance'),
  ...under(`/keychains/keychain/keys/key/${kind}`, 'key-id', 'secret-key', 'crypto-algorithm'),
  ...under(`/keychains/keychain/keys/key/send-lifetime/${kind}`, 'start-time', 'end-time', 'send-and-receive'),
  ...under(`/keychains/keychain/keys/key/receive-lifetime/${kind}`, 'start-time', 'end-time'),
]);

export const GNSI_RPCS = [Acctz, AcctzStream, Authz, Certz, Credentialz, Pathz].flatMap(({ typeName, methods }) =>
  methods.map(({ name }) => `/${typeName}/${name}`),
);

/** The releases that the requirements were taken from. */
export const SPEC_VERSIONS = {
  gNSI: 'v1.6.0 to v1.9.1',
  gNMI: '0.10.0',
  'openconfig-gnsi-acctz': '0.4.0',
  'openconfig-gnsi-authz': '0.4.0',
  'openconfig-gnsi-certz': '0.7.0',
  'openconfig-gnsi-credentialz': '0.9.0',
  'openconfig-gnsi-pathz': '0.3.0',
  'openconfig-keychain': '0.5.0',
  RFC: '9640 to 9644',
  'ietf-6tisch-symmetric-keying': '2017-03-01',
  'ietf-sampled-streaming': '2019-06-25',
};
