// The shape of report.json. Objects are open, so a report with fields of a later release still reads whole.
import * as z from 'zod';
import { COVERAGE_STATUSES } from '../clients/common/coverage.js';
import { CAUSES, OUTCOMES } from '../fingerprint/result.js';
import type { ComparableReport } from './compare.js';
import { MAX_SHARDS, REPORT_VERSION, RESULTS, SKIP_KINDS, STANDINGS, VERDICTS, type StoredReport } from './model.js';

const object = z.looseObject;
const text = z.string();
const verdict = z.enum(VERDICTS);
const level = z.enum(['MUST', 'SHOULD', 'MAY', 'OPEN']);
const status = z.enum(COVERAGE_STATUSES);
const formatVersion = z.literal(REPORT_VERSION);

const finding = object({
  verdict,
  subject: text.optional(),
  expected: text.optional(),
  actual: text.optional(),
  reason: text.optional(),
  skip: z
    .enum(SKIP_KINDS)
    .optional()
    .describe('For a skip: whether it asks nothing of this device, or was not tried in this run.'),
  restsOn: text.optional().describe('For a skip: the requirement that the device has to meet first.'),
  atMs: z.number().optional().describe('For a miss: when it was judged, on the clock of the exchange.'),
});

const selection = object({
  journeys: z.array(text).optional(),
  duts: z.array(text).optional(),
  shard: object({ index: z.int().min(1), count: z.int().min(1).max(MAX_SHARDS) }).optional(),
}).describe('The filters of the run.');

const journey = object({
  id: z.string().regex(/^\w[\w.-]*$/),
  title: text,
  verdict,
  partial: z
    .literal(true)
    .optional()
    .describe('It judged something, but left a MUST or SHOULD row, or a part of one, untried.'),
  reason: text.optional(),
  startedAt: z.iso.datetime(),
  durationMs: z.number(),
  checks: z
    .array(finding.extend({ requirement: text, level, findings: z.array(finding) }))
    .describe('Each repeats the first of its worst findings.'),
  leftBehind: z.array(object({ description: text, error: text.optional() })),
  coverage: object({ paths: z.array(object({ path: text, status })), rpcs: z.array(object({ rpc: text, status })) }),
  changeKinds: z.array(text).optional().describe('The kinds of change that it set about, as a dry run names them.'),
  exchange: z
    .array(object({ atMs: z.number(), direction: z.enum(['sent', 'received']), channel: text, text }))
    .optional()
    .describe('Only where something went wrong.'),
});

const touched = { status, journeys: z.array(text) };

const result = z.enum(RESULTS);
const count = z.int().min(0);
const must = object({
  total: count.describe('The MUST rows that apply to the device.'),
  judged: count.describe('Of those, the ones with a pass or a miss.'),
  heldInPart: count.describe('Of the judged, the ones that passed but were not tried whole.'),
  failed: count.describe('Of the judged, the ones with a miss, declared or not.'),
});

/** Release 0.1.0 wrote none of these. */
const assessment = object({
  result,
  must,
  areas: z.array(
    object({ name: text, result: result.optional().describe('Absent if no MUST row of it applies.'), must }),
  ),
  gaps: z
    .array(object({ cause: text, restsOn: text.optional(), requirements: z.array(text) }))
    .describe('What kept MUST rows from being judged whole, with the most rows first.'),
  requirements: z.array(
    object({
      id: text,
      standing: z.enum(STANDINGS),
      declared: z.literal(true).optional().describe('It failed only where the testbed declares a deviation.'),
    }),
  ),
}).partial();

const fingerprint = object({
  outcome: z
    .enum(OUTCOMES)
    .describe('unknown if no difference was seen, but the run may have made one where it could not look.'),
  compared: z.array(text).describe('What was read both before and after the run.'),
  notCompared: z.array(object({ what: text, reason: text })),
  differences: z.array(
    object({
      what: text,
      before: text.optional().describe('Absent if there was nothing.'),
      after: text.optional().describe('Absent if there is nothing.'),
      cause: z
        .enum(CAUSES)
        .describe(
          "consented and listed are among the journeys' leftBehind. A leftover is the run's own and is not. What is unexplained may be somebody else's work.",
        ),
    }),
  ),
});

const earlierOrLater = z.enum([...VERDICTS, 'absent']);
const differences = z.array(
  object({ dut: text, journey: text, requirement: text, before: earlierOrLater, after: earlierOrLater }),
);
const baseline = object({
  regressions: differences,
  fixes: differences,
  needConsent: z
    .array(object({ flag: text, checks: differences }))
    .optional()
    .describe(
      "Checks that passed, and are now skipped for want of a consent that the baseline's run did not have either.",
    ),
});

export const reportSchema: z.ZodType<StoredReport> = object({
  formatVersion,
  suiteVersion: text,
  specVersions: z.record(text, text),
  startedAt: z.iso.datetime(),
  durationMs: z.number(),
  result: result.optional().describe('The worst of its DUTs.'),
  complete: z.boolean().describe('false after an interrupt.'),
  testbed: text.optional().describe('Absent for the embedded router.'),
  selection,
  options: object({
    reading: z.enum(['spec', 'plan']),
    strict: z.boolean(),
    slow: z.boolean(),
    allow: z.array(text),
    seed: z.int().optional().describe('As given by --seed. Where absent, 1.'),
  }),
  baseline: baseline.optional().describe('How it compares with --baseline.'),
  requirements: z.array(object({ id: text, level, statement: text, source: text })),
  duts: z.array(
    object({
      name: text,
      platform: text,
      device: object({ vendor: text.optional(), model: text.optional(), software: text.optional() }),
      disposable: z.boolean().optional().describe('The run started it, and threw it away.'),
      allow: z.array(text).optional().describe('The consents that it had. Where absent, those of options.allow.'),
      verdict,
      ...assessment.shape,
      fingerprint: fingerprint
        .optional()
        .describe('How it compares with what it was before the run. Absent if it was never reached.'),
      journeys: z.array(journey),
      coverage: object({
        paths: z.array(object({ path: text, ...touched })),
        rpcs: z.array(object({ rpc: text, ...touched })),
      }),
    }),
  ),
});

const comparableFinding = z.object({ verdict, reason: text.optional(), restsOn: text.optional() });
const allow = z.array(text).optional();

/** Only what a comparison needs, so that a baseline can be cut down to it. */
export const comparableSchema: z.ZodType<ComparableReport> = z.object({
  formatVersion,
  selection: selection.optional(),
  options: z.object({ allow }).optional(),
  duts: z.array(
    z.object({
      name: text,
      allow,
      fingerprint: z.unknown().optional(),
      journeys: z.array(
        z.object({
          id: text,
          checks: z.array(
            comparableFinding.extend({ requirement: text, findings: z.array(comparableFinding).optional() }),
          ),
        }),
      ),
    }),
  ),
});

export function reportJsonSchema(): object {
  return { title: 'gnsi-conformance report', ...z.toJSONSchema(reportSchema, { reused: 'ref' }) };
}
