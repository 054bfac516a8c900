import {
  configAndState,
  container,
  inModule,
  leaf,
  leafList,
  list,
  readOnly,
  type Children,
} from '../datastore/schema.js';
import { boolean, identities, text, uint, union } from '../datastore/types.js';
import { KEYCHAINS } from '../keychain/model.js';
import { NETWORK_INSTANCES } from '../network/instances.js';
import { INTERFACES } from '../network/interfaces.js';
import { ADMIN_ROLE } from './system.js';

export const MODELS = [
  { name: 'openconfig-system' },
  { name: 'openconfig-system-grpc' },
  { name: 'openconfig-interfaces' },
  { name: 'openconfig-network-instance' },
  { name: 'openconfig-platform' },
  { name: 'openconfig-keychain', version: '0.5.0' },
  { name: 'openconfig-keychain-types', version: '0.4.0' },
  { name: 'openconfig-gnsi-acctz', version: '0.4.0' },
  { name: 'openconfig-gnsi-authz', version: '0.4.0' },
  { name: 'openconfig-gnsi-certz', version: '0.7.0' },
  { name: 'openconfig-gnsi-pathz', version: '0.3.0' },
  { name: 'openconfig-gnsi-credentialz', version: '0.9.0' },
].map((model) => ({ organization: 'OpenConfig working group', ...model }));

const string = leaf(text());
const flag = leaf(boolean);
const uint64 = leaf(uint(64));

function versioned(...names: string[]): Children {
  return Object.fromEntries(
    names.flatMap((name) => [
      [`${name}-version`, string],
      [`${name}-created-on`, uint64],
    ]),
  );
}

function counters(...names: string[]): Children {
  return { counters: container(Object.fromEntries(names.map((name) => [name, uint64]))) };
}

const access = {
  'access-accepts': uint64,
  'last-access-accept': uint64,
  'access-rejects': uint64,
  'last-access-reject': uint64,
};
const accessCounters = { counters: container(access) };
const authz = (children: Children): Children => inModule('openconfig-gnsi-authz', children);
const pathz = (children: Children): Children => inModule('openconfig-gnsi-pathz', children);
const credentialz = (children: Children): Children => inModule('openconfig-gnsi-credentialz', children);
const acctz = (children: Children): Children => inModule('openconfig-gnsi-acctz', { acctz: container(children) });
const accountVersions = credentialz(versioned('password', 'authorized-keys-list', 'authorized-principals-list'));

// A user has no password or ssh-key leaf: the credentialz model rules them out while credentialz is in use.
const user = list(
  ['username'],
  configAndState(
    {
      username: leaf(text(/^[a-z_][\w.-]{0,63}$/i, 'a login name of letters, digits, "_", "." and "-"')),
      role: leaf(
        union(
          identities('openconfig-aaa-types', ADMIN_ROLE),
          text(/^[\w.-]{1,64}$/, 'a name of letters, digits, "_", "." and "-"'),
        ),
      ),
    },
    accountVersions,
  ),
);

const aaa = container({
  authentication: container({
    ...configAndState({
      'authentication-method': leafList(identities('openconfig-aaa-types', 'LOCAL', 'TACACS_ALL', 'RADIUS_ALL')),
    }),
    users: container({ user }),
    'admin-user': container({ state: readOnly({ 'admin-username': string, ...accountVersions }) }),
    ...credentialz({ glome: container({ state: readOnly({ enabled: flag, ...versioned('active-glome-key') }) }) }),
  }),
  authorization: container({ state: readOnly(authz(versioned('grpc-authz-policy'))) }),
  accounting: container(
    acctz({
      'source-records': container({
        'source-record': list(['service', 'type'], {
          state: readOnly({ service: string, type: string, ...counters('records') }),
        }),
      }),
    }),
  ),
});

const grpcServer = list(['name'], {
  ...configAndState(
    {
      name: string,
      enable: flag,
      port: leaf(uint(16)),
      'transport-security': flag,
      'certificate-id': string,
      services: leafList(identities('openconfig-system-grpc', 'GNMI', 'GNOI', 'GNSI', 'GRIBI', 'P4RT')),
    },
    {
      ...inModule('openconfig-gnsi-certz', {
        ...versioned('certificate', 'ca-trust-bundle', 'certificate-revocation-list-bundle', 'authentication-policy'),
        'certificate-expires-on': uint64,
        'ssl-profile-id': string,
        ...counters('connection-accepts', 'last-connection-accept', 'connection-rejects', 'last-connection-reject'),
      }),
      ...pathz(versioned('gnmi-pathz-policy')),
    },
  ),
  ...acctz({ state: readOnly(counters('history-istruncated', 'record-requests', 'record-responses')) }),
  ...authz({
    'authz-policy-counters': container({
      rpcs: container({ rpc: list(['name'], { state: readOnly({ name: string, ...access }) }) }),
    }),
  }),
  ...pathz({
    'gnmi-pathz-policy-counters': container({
      paths: container({
        path: list(['name'], {
          state: readOnly({ name: string, reads: container(access), writes: container(access) }),
        }),
      }),
    }),
  }),
});

const pathzPolicies = container({
  policies: container({
    policy: list(['instance'], { state: readOnly({ instance: string, version: string, 'created-on': uint64 }) }),
  }),
});

const system = container({
  ...configAndState(
    { hostname: leaf(text(/^[a-z0-9][a-z0-9.-]{0,252}$/i, 'a domain name')), 'motd-banner': string },
    { 'current-datetime': string, 'boot-time': uint64, 'up-time': uint64, 'software-version': string },
  ),
  aaa,
  ...pathz({ 'gnmi-pathz-policies': pathzPolicies }),
  'ssh-server': container({
    state: readOnly({
      enable: flag,
      ...credentialz({
        ...versioned('active-trusted-user-ca-keys', 'active-host-key', 'active-host-certificate'),
        'active-host-certificate-expires-on': uint64,
        ...accessCounters,
      }),
    }),
  }),
  ...credentialz({ console: container({ state: readOnly({ enabled: flag, ...accessCounters }) }) }),
  ...inModule('openconfig-system-grpc', { 'grpc-servers': container({ 'grpc-server': grpcServer }) }),
});

const components = container({
  component: list(['name'], {
    state: readOnly({
      name: string,
      type: leaf(identities('openconfig-platform-types', 'CHASSIS')),
      'mfg-name': string,
      'model-name': string,
    }),
  }),
});

/** The parts of OpenConfig that the router implements. */
export const OPENCONFIG = container({
  ...inModule('openconfig-system', { system }),
  ...inModule('openconfig-platform', { components }),
  ...INTERFACES,
  ...NETWORK_INSTANCES,
  ...KEYCHAINS,
});
