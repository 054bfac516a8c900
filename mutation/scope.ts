// The router's deciding code. Transport, parsers of configuration and the IETF models are not mutated.

export interface Scope {
  /** Relative to router/. A folder stands for all its source files. */
  paths: string[];
  /** The journeys that meet a mutant there. Others might catch it too, so the figure errs on the low side. */
  journeys: string[];
}

export const SCOPES: Scope[] = [
  { paths: ['acctz'], journeys: ['acctz-*'] },
  { paths: ['authz'], journeys: ['authz-*'] },
  { paths: ['pathz'], journeys: ['pathz-*'] },
  { paths: ['certz', 'pki/material.ts'], journeys: ['certz-*'] },
  {
    paths: [
      'credentialz',
      ...['credentials', 'passwords', 'sha512-crypt'].map((name) => `aaa/${name}.ts`),
      ...['certificate', 'key-options', 'patterns'].map((name) => `ssh-keys/${name}.ts`),
      ...['hiba', 'key-authenticator', 'login'].map((name) => `ssh/${name}.ts`),
    ],
    journeys: ['credentialz-*', 'sec-*', 'acctz-x4', 'acctz-7.1', 'acctz-10.1'],
  },
  { paths: ['grpc/gate.ts'], journeys: ['sec-*', 'authz-*', 'acctz-*'] },
  { paths: ['rpc/policy-store.ts'], journeys: ['authz-*', 'pathz-*'] },
  { paths: ['rpc/rotation.ts', 'system/versioned.ts'], journeys: ['authz-*', 'pathz-*', 'certz-*', 'credentialz-*'] },
];
