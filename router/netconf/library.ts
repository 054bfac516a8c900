// The modules that NETCONF serves, and the YANG library in both of its forms.
import { state, type StateLeaf } from '../datastore/leaves.js';
import { container, inModule, keyedList, leaf, leafList, readOnly } from '../datastore/schema.js';
import { text } from '../datastore/types.js';
import { KEYSTORE } from '../keystore/model.js';
import { SAMPLING } from '../sampling/model.js';
import { SIXTISCH, SIXTISCH_MODULE } from '../sixtisch/model.js';
import { SSH_ENDPOINTS } from '../ssh-endpoints/model.js';
import { namespaceOf } from './xml.js';

export const LIBRARY_ID = '1';
const RFC_DATE = '2024-10-10';

const MODULES: [name: string, revision: string, ...features: string[]][] = [
  ['ietf-yang-library', '2019-01-04'],
  ['ietf-netconf-nmda', '2019-01-07'],
  [
    'ietf-keystore',
    RFC_DATE,
    'central-keystore-supported',
    'inline-definitions-supported',
    'asymmetric-keys',
    'symmetric-keys',
  ],
  ['ietf-truststore', RFC_DATE, 'central-truststore-supported', 'certificates', 'public-keys'],
  [
    'ietf-crypto-types',
    RFC_DATE,
    'cleartext-private-keys',
    'hidden-private-keys',
    'encrypted-private-keys',
    'cleartext-symmetric-keys',
    'one-asymmetric-key-format',
    'cms-encrypted-data-format',
    'csr-generation',
    'p10-csr-format',
  ],
  ['ietf-ssh-common', RFC_DATE, 'transport-params', 'algorithm-discovery', 'asymmetric-key-pair-generation'],
  ['ietf-ssh-server', RFC_DATE],
  ['ietf-netconf-server', '2025-04-24', 'central-netconf-server-supported', 'ssh-listen'],
  [SIXTISCH_MODULE, '2017-03-01'],
  ['ietf-sampled-streaming', '2019-06-25'],
];

const string = leaf(text());
const module = keyedList('name', {
  name: string,
  revision: string,
  namespace: string,
  feature: leafList(text()),
  'conformance-type': string,
});

export const IETF = container({
  ...KEYSTORE,
  ...SSH_ENDPOINTS,
  ...SIXTISCH,
  ...SAMPLING,
  ...inModule('ietf-yang-library', {
    'modules-state': readOnly({ 'module-set-id': string, module }),
    'yang-library': readOnly({ 'module-set': keyedList('name', { name: string, module }), 'content-id': string }),
  }),
});

const SET = ['module-set', { name: 'all' }] as const;

export const LIBRARY: StateLeaf[] = [
  ...state(['modules-state'], { 'module-set-id': LIBRARY_ID }),
  ...state(['yang-library'], { 'content-id': LIBRARY_ID }),
  ...state(['yang-library', SET], { name: 'all' }),
  ...MODULES.flatMap(([name, revision, ...feature]) => {
    const leaves = { name, revision, namespace: namespaceOf(name), feature };
    return [
      ...state(['modules-state', ['module', { name }]], { ...leaves, 'conformance-type': 'implement' }),
      ...state(['yang-library', SET, ['module', { name }]], leaves),
    ];
  }),
];
