// The order of the folders. Each may import only those before it. docs/architecture.md says what each is for.

/** From the bottom up. `.` stands for the files that are in no folder. */
export type Layers = Record<string, string[]>;

export const HARNESS_LAYERS: Layers = {
  Basics: ['support', 'pki', 'platforms', 'platforms/built-in'],
  Clients: ['limits', 'common', 'privacy', 'grpc', 'gnmi', 'terminal', 'ssh', 'console', 'netconf', 'web'].map(
    (name) => `clients/${name}`,
  ),
  Testbed: ['testbed', 'container', 'embedded'],
  Device: ['judging', 'dut', 'safety', 'operations', 'leftovers', 'fingerprint'],
  Journeys: ['journey', 'results', 'own', 'kit', '.'],
  Runner: ['planning', 'runner'],
  Commands: [
    'report',
    'report/html',
    'report/browser',
    'doctor',
    'dry-run/descriptions',
    'dry-run',
    'import/common',
    'import/containerlab',
    'import/ondatra',
    'import',
    'selftest',
    'cli',
  ],
};

export const ROUTER_LAYERS: Layers = {
  Basics: ['basics', 'pki', 'ssh-keys'],
  Data: [
    'datastore',
    'system',
    'network',
    'keychain',
    'openconfig',
    'keystore',
    'sampling',
    'sixtisch',
    'ssh-endpoints',
  ],
  Access: ['rpc', 'aaa', 'acctz'],
  Services: ['authz', 'certz', 'credentialz', 'gnmi', 'pathz', 'gnoi', 'grpc', 'cli', 'netconf', 'ssh', 'web'],
  Assembly: ['assembly'],
  Modifications: ['seams', 'variations', 'faults', 'stand-ins', 'stand-ins/sonic-gaps', 'registry', '.'],
};
