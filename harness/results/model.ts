// The one result model. report.json is this, and every other output is rendered from it.
import type { CoverageResult } from '../clients/common/coverage.js';
import type { ExchangeEvent } from '../clients/common/exchange.js';
import type { DeviceIdentity } from '../dut/identity.js';
import type { Fingerprint } from '../fingerprint/result.js';
import type { RunOptions } from '../judging/options.js';
import type { Level, Requirement } from '../judging/requirement.js';
import type { LeftBehind } from '../safety/undoing.js';

export const REPORT_VERSION = 1;

/** From worst to least telling. */
export const VERDICTS = ['fail', 'error', 'warn', 'known', 'pass', 'observed', 'skip'] as const;
export type Verdict = (typeof VERDICTS)[number];

export const SKIP_KINDS = ['does-not-apply', 'not-tried'] as const;

export interface Finding {
  verdict: Verdict;
  subject?: string;
  expected?: string;
  actual?: string;
  reason?: string;
  /** For a skip. Release 0.1.0 did not tell the two apart. */
  skip?: (typeof SKIP_KINDS)[number];
  /** For a skip: the requirement that the device has to meet first. */
  restsOn?: string;
  /** For a miss: when it was judged, on the clock of the exchange. */
  atMs?: number;
}

/** One requirement in one journey. It repeats the first of its worst findings. */
export interface CheckResult extends Finding {
  requirement: string;
  level: Level;
  findings: Finding[];
}

type ComparableFinding = Pick<Finding, 'verdict' | 'reason' | 'restsOn'>;

/** The least of a check that a baseline has. */
export interface ComparableCheck extends ComparableFinding {
  requirement: string;
  findings?: ComparableFinding[] | undefined;
}

export interface JourneyResult {
  id: string;
  title: string;
  verdict: Verdict;
  /** It judged something, but left a MUST or SHOULD row, or a part of one, untried. */
  partial?: true;
  /** Why it was skipped, or could not go on. */
  reason?: string;
  startedAt: string;
  durationMs: number;
  checks: CheckResult[];
  leftBehind: LeftBehind[];
  coverage: CoverageResult;
  /** The kinds of change that it set about, as a dry run names them. */
  changeKinds?: string[];
  /** Only where something went wrong. */
  exchange?: ExchangeEvent[];
}

type Touched<Entry> = Entry & { journeys: string[] };

export interface DutCoverage {
  paths: Touched<CoverageResult['paths'][number]>[];
  rpcs: Touched<CoverageResult['rpcs'][number]>[];
}

export const MAX_SHARDS = 10_000;

export interface Shard {
  /** From 1. */
  index: number;
  count: number;
}

/** The filters of a run, which tell what was left out from what has vanished. */
export interface Selection {
  journeys?: string[];
  duts?: string[];
  shard?: Shard;
}

/** From worst to best. */
export const RESULTS = ['does-not-conform', 'incomplete', 'conforms'] as const;
export type Result = (typeof RESULTS)[number];

/** Only a MAY or OPEN row stands as `observed`. */
export const STANDINGS = ['failed', 'not-tried', 'held-in-part', 'held', 'observed', 'does-not-apply'] as const;
export type Standing = (typeof STANDINGS)[number];

/** One requirement on one DUT, over all journeys. */
export interface RowStanding {
  id: string;
  standing: Standing;
  /** It failed only where the testbed declares a deviation. */
  declared?: true;
}

/** The last two are among the judged. */
export interface MustCounts {
  /** Those that apply to the device. */
  total: number;
  /** Those with a pass or a miss. */
  judged: number;
  heldInPart: number;
  failed: number;
}

export interface AreaResult {
  name: string;
  /** Absent if no MUST row of it applies. */
  result?: Result;
  must: MustCounts;
}

/** What kept some MUST rows from being judged whole. A row can have several. */
export interface Gap {
  cause: string;
  restsOn?: string;
  requirements: string[];
}

/** What the findings on one DUT amount to, against the whole catalogue. */
export interface Assessment {
  result: Result;
  must: MustCounts;
  areas: AreaResult[];
  /** With the most rows first. */
  gaps: Gap[];
  requirements: RowStanding[];
}

/** What was found on one DUT. Release 0.1.0 stored no more. */
export interface DutRun {
  name: string;
  platform: string;
  device: DeviceIdentity;
  /** The run started it, and threw it away. */
  disposable?: boolean;
  /** The consents that it had. Where absent, those of the run's options. */
  allow?: string[];
  verdict: Verdict;
  /** How it compares with what it was before the run. Absent if it was never reached. */
  fingerprint?: Fingerprint;
  journeys: JourneyResult[];
  coverage: DutCoverage;
}

export type DutResult = DutRun & Assessment;

export type ReportedRequirement = Pick<Requirement, 'id' | 'level' | 'statement' | 'source'>;

export interface Report {
  formatVersion: typeof REPORT_VERSION;
  suiteVersion: string;
  specVersions: Record<string, string>;
  startedAt: string;
  durationMs: number;
  /** The worst of its DUTs. */
  result: Result;
  /** False after an interrupt. */
  complete: boolean;
  /** As given. Absent for the embedded router. */
  testbed?: string;
  selection: Selection;
  /** As given. A later release may know more consents. */
  options: Omit<RunOptions, 'allow'> & { allow: string[] };
  /** The whole catalogue as this run read it, so that a report explains itself. */
  requirements: ReportedRequirement[];
  duts: DutResult[];
}

/** A report of this release or an earlier one. */
export interface StoredReport extends Omit<Report, 'result' | 'duts'> {
  result?: Result;
  duts: (DutRun & Partial<Assessment>)[];
}

/** Where there is no DUT, as in an empty shard, nothing was shown. */
export function worstResult(duts: readonly { result: Result }[]): Result {
  return RESULTS.find((result) => duts.some((dut) => dut.result === result)) ?? 'incomplete';
}

export function areaOf(requirement: string): string {
  return requirement.replace(/\..*/, '');
}

export function errorOf({ findings }: Pick<CheckResult, 'findings'>): Finding | undefined {
  return findings.find(({ verdict }) => verdict === 'error');
}

/** Release 0.1.0 did not say that a skip does not apply. */
export function isNotTried({ verdict, skip }: Finding): boolean {
  return verdict === 'skip' && skip !== 'does-not-apply';
}

export function hasError({ checks, leftBehind }: Pick<JourneyResult, 'checks' | 'leftBehind'>): boolean {
  return leftBehind.some(({ error }) => error !== undefined) || checks.some(errorOf);
}

export function worstOf(items: readonly { verdict: Verdict }[]): Verdict {
  return VERDICTS.find((verdict) => items.some((item) => item.verdict === verdict)) ?? 'skip';
}

export function worstFirst<T extends { verdict: Verdict }>(items: readonly T[]): T[] {
  return items.toSorted((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict));
}

export function isMiss({ verdict }: Finding): boolean {
  return verdict === 'fail' || verdict === 'warn';
}

/** An error does not erase what was judged before it. It stays among the findings, and marks the journey. */
export function checkResult(requirement: string, level: Level, findings: Finding[]): CheckResult {
  const judged = findings.filter((finding) => finding.verdict === 'pass' || isMiss(finding));
  const verdict = worstOf(judged.length > 0 ? judged : findings);
  const alike = findings.filter((finding) => finding.verdict === verdict);
  return { requirement, level, ...(alike.find(({ skip }) => skip === 'not-tried') ?? alike[0]), verdict, findings };
}

export function journeyVerdict(journey: Pick<JourneyResult, 'checks' | 'leftBehind'>): Verdict {
  return worstOf([...journey.checks, { verdict: hasError(journey) ? 'error' : 'skip' }]);
}
