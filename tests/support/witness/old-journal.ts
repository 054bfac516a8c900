// A journal that release 0.1.0 wrote before it was killed on the operator's router, with what it had left there.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fromJson, type JsonValue } from '@bufbuild/protobuf';
import { AuthorizationPolicySchema } from '../../../proto/gen/gnsi/pathz_pb.js';
import type { HostSettings } from '../../../router/aaa/credentials.js';
import type { Router } from '../../../router/assembly/router.js';
import { versioned } from '../../../router/system/versioned.js';
import { installAuthz } from './operated-router.js';
import type { Policies } from './operator-policies.js';

const FOLDER = join(import.meta.dirname, '../../fixtures/0.1.0/journals');

interface Labels {
  version: string;
  createdOn: number;
}

export interface OldJournal {
  name: string;
  standIn?: string;
  policies: Policies;
  /** The host key of that router, where the journal names it. Each router makes its own. */
  hostKey?: string;
  journal: { changes: { description: string; undo?: { do: string }[] }[] };
  left: {
    openconfig?: Record<string, JsonValue>;
    ietf?: Record<string, JsonValue>;
    sslProfiles?: string[];
    authz?: Labels & { text: string };
    pathz?: Labels & { policy: JsonValue };
    host?: Partial<HostSettings>;
  };
}

export const OLD_JOURNALS = readdirSync(FOLDER).map((file): OldJournal => ({
  ...(JSON.parse(readFileSync(join(FOLDER, file), 'utf8')) as OldJournal),
  name: file.replace('.json', ''),
}));

/** Puts the router into the state in which the killed run left its own. */
export function leaveAsKilled(router: Router, { left }: OldJournal) {
  const { profiles, datastore, credentials, pathz } = router;
  const labelsOf = ({ version, createdOn }: Labels) => ({ version, createdOn: BigInt(createdOn) });
  for (const id of left.sslProfiles ?? []) profiles.amend((all) => new Map(all).set(id, all.get(profiles.defaultId)!));
  for (const view of ['openconfig', 'ietf'] as const)
    datastore.change((edit) => {
      for (const [path, value] of Object.entries(left[view] ?? {})) edit.update(parsePath(path), value);
    }, view);
  if (left.authz) installAuthz(router, left.authz.text, labelsOf(left.authz));
  if (left.pathz) {
    const policy = fromJson(AuthorizationPolicySchema, left.pathz.policy);
    pathz.store.committed = { policy: versioned(policy, labelsOf(left.pathz)) };
  }
  credentials.amend((state) => ({ ...state, host: { ...state.host, ...left.host } }));
}

function parsePath(text: string) {
  return [...text.matchAll(/\/([\w-]+)(?:\[([\w-]+)=([^\]]*)\])?/g)].map(([, name = '', key, value = '']) => ({
    name,
    key: key ? { [key]: value } : {},
  }));
}
