// Entries in the YANG models beside gNSI.
import type { DutConfig } from '../../testbed/dut-config.js';
import type { Descriptions } from './model.js';
import { sent } from './steps.js';

type Form =
  | 'keychain'
  | 'netconf-entry'
  | `netconf-entry:${'endpoint' | 'sampler' | 'key-pair'}`
  | 'test-frames'
  | 'network-keys'
  | 'hidden-key';

const DELETED = 'Deleted when the journey ends.';
const EDIT = 'NETCONF edit-config';

export function modelChanges({ netconf, sampling }: DutConfig): Descriptions<Form> {
  const endpoint = netconf?.testEndpoint;
  const { udp, command } = sampling ?? {};
  const announces = (module: string): string => `the device announces ${module}`;
  const sixTisch = announces('ietf-6tisch-symmetric-keying');
  return {
    keychain: {
      title: 'Test keychains',
      does: 'Makes and edits keychains named gnsi- + 8 hex digits, which no protocol uses.',
      steps: sent('gNMI Set', '/keychains/keychain[name={name}]'),
      noticedBy: 'Whatever watches the configuration.',
      undo: DELETED,
    },
    'netconf-entry': {
      title: 'Test keys and certificates in the keystore and truststore',
      does: 'Makes and edits entries named gnsi- + 8 hex digits.',
      steps: sent(EDIT, '/ietf-keystore:keystore', '/ietf-truststore:truststore'),
      condition: announces('those modules'),
      noticedBy: 'Whatever watches the configuration.',
      undo: DELETED,
    },
    'netconf-entry:endpoint': {
      title: 'A test NETCONF endpoint',
      does: 'Starts a further endpoint with test host keys, and varies its SSH algorithms.',
      steps: sent(EDIT, `/ietf-netconf-server:netconf-server/listen, on port ${endpoint?.port ?? '{port}'}`),
      condition: announces('ietf-netconf-server'),
      noticedBy: 'A further port is open meanwhile.',
      undo: DELETED,
    },
    'netconf-entry:sampler': {
      title: 'Test samplers',
      does: 'Adds samplers, which copy packets to this machine, live traffic included. It also tries to add a sampling point.',
      steps: sent(EDIT, `a sampler that sends to ${sampling?.collector ?? '{collector}'} over UDP`),
      condition: announces('ietf-sampled-streaming'),
      noticedBy: 'Parts of the packets of others leave the device meanwhile.',
      undo: DELETED,
    },
    'test-frames': {
      title: 'Test frames',
      does: 'Sends thousands of Ethernet frames into the device, to have them sampled.',
      steps: udp
        ? sent('UDP to', `${udp.host ?? 'the device'}, port ${udp.port}`)
        : sent('run on this machine', ...(command ? [command.join(' ')] : [])),
      noticedBy: 'The counters of the interface, and wherever the device forwards them.',
      undo: 'They change no setting.',
    },
    'netconf-entry:key-pair': {
      title: 'Test 6TiSCH keys',
      does: 'Adds key pairs, writes newKey, and tries to write secKeyUsage.',
      steps: sent(EDIT, 'ietf6tischkeypairs, newKey, secKeyUsage'),
      condition: sixTisch,
      noticedBy: "The node's neighbours, if it starts to use one.",
      undo: DELETED,
    },
    'network-keys': {
      title: "Displacing the node's 6TiSCH keys",
      does: "Test pairs may push the node's own out. SixTisch-4 and SixTisch-5 also discard its newKey, and ask it to install a test key.",
      steps: sent('NETCONF', 'installNextKey'),
      condition: sixTisch,
      noticedBy: 'The node may be cut off its network.',
      undo: 'Keys cannot be read, so they cannot be put back.',
      isLasting: true,
    },
    'hidden-key': {
      title: 'A hidden key',
      does: 'Has the device generate one key that it does not hand out.',
      steps: sent('NETCONF', 'generate-asymmetric-key-pair, or generate-public-key in a draft of the module'),
      condition: announces('hidden-private-keys'),
      noticedBy: 'Nobody.',
      undo: 'Nothing can remove it.',
      isLasting: true,
    },
  };
}
