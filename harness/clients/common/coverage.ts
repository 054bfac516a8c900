/** From weakest to strongest. */
export const COVERAGE_STATUSES = ['untested', 'unsupported', 'exercised', 'verified'] as const;
export type CoverageStatus = (typeof COVERAGE_STATUSES)[number];

export interface CoverageResult {
  paths: { path: string; status: CoverageStatus }[];
  rpcs: { rpc: string; status: CoverageStatus }[];
}

/** What a client returned, as far as coverage goes: a path without list keys, an RPC, or both. */
export interface Evidence {
  path?: string;
  rpc?: string;
}

/** The paths and RPCs that really went over the wire. */
export class Coverage {
  private readonly paths = new Map<string, CoverageStatus>();
  private readonly rpcs = new Map<string, CoverageStatus>();

  note({ path, rpc }: Evidence, status: CoverageStatus): void {
    if (path !== undefined) raise(this.paths, path, status);
    if (rpc !== undefined) raise(this.rpcs, rpc, status);
  }

  /** A check cannot claim what no client has exercised. */
  verify({ path, rpc }: Evidence): void {
    if (this.paths.get(path ?? '') === 'exercised') this.note({ path }, 'verified');
    if (this.rpcs.get(rpc ?? '') === 'exercised') this.note({ rpc }, 'verified');
  }

  include({ paths, rpcs }: CoverageResult): void {
    for (const entry of [...paths, ...rpcs]) this.note(entry, entry.status);
  }

  result(): CoverageResult {
    const sorted = (map: Map<string, CoverageStatus>): [string, CoverageStatus][] =>
      [...map].sort(([a], [b]) => (a < b ? -1 : 1));
    return {
      paths: sorted(this.paths).map(([path, status]) => ({ path, status })),
      rpcs: sorted(this.rpcs).map(([rpc, status]) => ({ rpc, status })),
    };
  }
}

function raise(statuses: Map<string, CoverageStatus>, name: string, status: CoverageStatus): void {
  const current = statuses.get(name);
  if (!current || COVERAGE_STATUSES.indexOf(status) > COVERAGE_STATUSES.indexOf(current)) statuses.set(name, status);
}
