// What can be seen of a policy before a reboot, and is looked for again after it.
import { SECOND } from '../../../harness/kit/basics.js';
import { RpcError } from '../../../harness/kit/grpc.js';
import { NotTried, restingOn, Skip, type Evidence, type Requirement } from '../../../harness/kit/journey.js';
import type { StoredPolicy } from '../../../harness/kit/policies.js';
import { quotePolicy } from '../../common/policy-quote.js';
import { pathz } from '../requirements.js';
import { ACTIVE, instanceLeaves, PATHZ_GET, PATHZ_PROBE, type MarkedRules, type PathzFrame } from './frame.js';
import { isServed, kindOf, type GnmiCall } from './gnmi-calls.js';
import { attempted } from './own-reads.js';
import { patiently } from './patience.js';
import { canonicalRules } from './policies.js';
import type { RealCalls } from './real-calls.js';

export interface Trace {
  subject: string;
  evidence: Evidence[];
  /** What it shows before the reboot. */
  expected: string;
  look: () => Promise<string | Skip>;
}

type Source = Omit<Trace, 'expected'>;

/** For each of the two labels, the first source that shows it rightly. */
export async function labelTraces(frame: PathzFrame, policy: StoredPolicy): Promise<(Trace | Skip)[]> {
  const { dut, lacks } = frame;
  const from = <T>(
    subject: string,
    rpc: Evidence,
    call: () => Promise<T | RpcError>,
    pick: (answer: T) => string,
  ): Source => ({
    subject,
    evidence: [rpc],
    look: () => call().then((answer) => (answer instanceof RpcError ? answer.summary : pick(answer))),
  });
  const fromGet = (name: string, label: 'version' | 'createdOn'): Source[] =>
    lacks.get
      ? []
      : [
          from(
            `${name} from Get`,
            PATHZ_GET,
            () => frame.get(ACTIVE),
            (got) => got[label],
          ),
        ];
  const fromProbe = lacks.probe
    ? []
    : [
        from(
          'version from Probe',
          PATHZ_PROBE,
          () => frame.probe(ACTIVE),
          (got) => got.version,
        ),
      ];
  const fromTelemetry = (leaf: string): Source => ({
    subject: `${leaf} in telemetry`,
    evidence: [],
    async look() {
      const reading = await attempted(dut.gnmi.leaf(instanceLeaves(ACTIVE) + leaf));
      return reading instanceof Skip ? reading : (reading.value ?? 'absent');
    },
  });

  async function firstRight(sources: readonly Source[], values: readonly string[]): Promise<Trace | Skip> {
    for (const source of sources) {
      const isRight = (seen: string | Skip): seen is string => typeof seen === 'string' && values.includes(seen);
      const seen = await patiently(
        dut,
        source.subject,
        source.look,
        (value) => value instanceof Skip || isRight(value),
      );
      if (isRight(seen)) return { ...source, expected: seen };
    }
    return lacks.get ?? restingOn(pathz.get.roundTrip, 'Get does not give the labels');
  }
  const times = [policy.createdOn, `${BigInt(policy.createdOn) * SECOND}`];
  return Promise.all([
    firstRight([...fromGet('version', 'version'), ...fromProbe, fromTelemetry('version')], [policy.version]),
    firstRight([...fromGet('created_on', 'createdOn'), fromTelemetry('created-on')], times),
  ]);
}

/** A Set if one tells, since a caller that is the tester has to go on reading. */
export function deniedCall(calls: RealCalls): GnmiCall {
  return calls.telling.at(-1) ?? calls.witness();
}

/** The rules as Get returns them, and as Probe and real calls follow them. They have to deny `deniedCall`. */
export async function ruleTraces(frame: PathzFrame, policy: MarkedRules, calls?: RealCalls): Promise<Trace[]> {
  const sources: Source[] = [];
  if (!frame.lacks.get) {
    const look = (): Promise<string> =>
      frame
        .get(ACTIVE)
        .then((got) => (got instanceof RpcError ? got.summary : quotePolicy(frame.dut, 'pathz', got, canonicalRules)));
    sources.push({ subject: 'the rules from Get', evidence: [PATHZ_GET], look });
  }
  if (!frame.lacks.probe) {
    const look = async (): Promise<string> =>
      (await frame.probesAs(policy, ACTIVE)) ? 'the policy decides' : 'it does not';
    sources.push({ subject: 'Probe', evidence: [PATHZ_PROBE], look });
  }
  if (calls && !isServed((await calls.caller.awaitAll([deniedCall(calls)], false))[0])) {
    for (const call of calls.telling) {
      const look = async (): Promise<string | Skip> => {
        const kind = kindOf(await calls.caller.make(call));
        return kind === 'UNAUTHENTICATED' ? new NotTried('the test account has not outlived the reboot') : kind;
      };
      sources.push({ subject: `a ${call.method} of ${call.path}`, evidence: [], look });
    }
  }
  const traces: Trace[] = [];
  for (const source of sources) {
    const expected = await source.look();
    if (typeof expected === 'string') traces.push({ ...source, expected });
  }
  return traces;
}

/** Resolves to false if one is lost. With `excuse`, a loss has that cause and is not judged again. */
export async function judgeTraces(
  { dut, check }: PathzFrame,
  row: Requirement,
  traces: readonly (Trace | Skip)[],
  excuse?: Skip,
): Promise<boolean> {
  const looks = await Promise.all(
    traces.map(async (trace) =>
      trace instanceof Skip
        ? trace
        : {
            ...trace,
            now: await dut.eventually(trace.look, (seen) => seen === trace.expected || excuse !== undefined),
          },
    ),
  );
  let areKept = true;
  for (const look of looks) {
    if (look instanceof Skip) {
      check(row).skip(look);
      continue;
    }
    const { subject, evidence, expected, now } = look;
    const kept = check(row, subject).on(...evidence);
    if (now instanceof Skip) kept.skip(now);
    else if (now !== expected && excuse) kept.skip(excuse);
    else if (!kept.equal(now, expected)) areKept = false;
  }
  return areKept;
}
