// Takes the steps of a drawn sequence, and after each holds the device against the model.
import { status } from '@grpc/grpc-js';
import { poll, type Patience } from '../../harness/kit/basics.js';
import { answerText, orRefusal, RpcError, type AnyRotation } from '../../harness/kit/grpc.js';
import { CannotJudge, restingOn, type JourneyContext } from '../../harness/kit/journey.js';
import { RotationModel, type DueAnswer, type Entry } from './generated-model.js';
import type { RotatingService } from './generated-service.js';
import { sequences, type Stream, type Upload } from './generated-steps.js';
import { judgeGenerated, missedAmong, type GeneratedRow, type Miss, type Purpose, type Search } from './generated.js';
import { newLabels } from './labels.js';

const MAX_SHRINK_TRIALS = 50;
/** Of `deadlines.settle`. Each smaller sequence that still goes wrong is waited out. */
const HURRIED_SHARE = 1 / 15;
const ENDING_TEXTS = { cancel: 'cancel', 'half-close': 'half-close', disconnect: 'drop the connection' };

type Entries<Material> = [entity: string, Entry<Material>][];

/** A device that is known to keep abandoned uploads is given no more of them. */
export function requireRollback(context: JourneyContext, area: string): void {
  const cause = missedAmong(context, [`${area}.rotate.rollback`, `${area}.rotate.rollback-on-*`]);
  if (cause) throw restingOn(cause, 'an abandoned rotation is not rolled back');
}

export function judgeSequences<Material>(
  context: JourneyContext,
  row: GeneratedRow,
  service: RotatingService<Material>,
): Promise<boolean> {
  const { deadlines, signal } = context.dut;
  return judgeGenerated(
    context,
    row,
    sequenceSearch(service, { what: 'a step to show', ms: deadlines.settle, signal }),
    service.evidence,
  );
}

export function sequenceSearch<Material>(
  service: RotatingService<Material>,

  patience: Patience,
): Search<Stream[]> {
  /** The stream in which the latest miss came. Shrinking has no use for those after it. */
  let lastTurn = Infinity;
  /** What the last sequence has left, if that went right. */
  let known: Entries<Material> | undefined;

  async function trial(sequence: Stream[], purpose: Purpose): Promise<Miss | number> {
    if (purpose.is === 'smallest') known = undefined;
    const isKnown = known !== undefined;
    const start = known ?? (await service.reset());
    known = undefined;
    const walk = new Walk(service, start);
    const unready = isKnown ? undefined : await walk.look(patience);
    if (unready && purpose.is !== 'drawn') throw new CannotJudge('the device did not come back to a known state');
    const ms = patience.ms * (purpose.is === 'shrunk' ? HURRIED_SHARE : 1);
    const miss = unready ?? (await walk.take(sequence, { ...patience, ms }));
    if (miss && purpose.is !== 'shrunk') await service.requireFair?.(miss);
    if (miss) lastTurn = walk.turn;
    else known = walk.finalized();
    return miss ?? walk.answers;
  }
  return {
    ...sequences(service.canFinalize),
    title: 'sequences',
    maxShrinkTrials: MAX_SHRINK_TRIALS,
    essenceOf: (sequence) =>
      sequence
        .filter(({ turn, uploads }) => turn <= lastTurn && uploads.length > 0)
        .map(({ uploads, ...stream }) => ({
          ...stream,
          uploads: uploads.map((upload) => ({ ...upload, choice: upload.choice % service.choices.length })),
        })),
    trial,
  };
}

/** One sequence on the device. */
class Walk<Material> {
  answers = 0;
  /** Of the stream that it has come to. */
  turn = -1;
  private readonly model: RotationModel<Material>;
  private readonly entities: string[];
  private readonly steps: string[] = [];
  private rotation: AnyRotation | undefined;

  constructor(
    private readonly service: RotatingService<Material>,
    start: readonly [string, Omit<Entry<Material>, 'name'>][],
  ) {
    const named = start.map(([entity, entry]): Entries<Material>[0] => [entity, { ...entry, name: 'upload 0' }]);
    this.model = new RotationModel(service.rules, named);
    this.entities = [...new Set(service.choices.flat())];
  }

  finalized(): Entries<Material> {
    return this.entities.flatMap((entity) => {
      const { finalized } = this.model.standingOf(entity);
      return finalized ? [[entity, finalized]] : [];
    });
  }

  async take(sequence: readonly Stream[], patience: Patience): Promise<Miss | undefined> {
    try {
      for (const { turn, uploads, ending } of sequence) {
        this.turn = turn;
        for (const upload of uploads) {
          const miss = await this.upload(upload, patience);
          if (miss) return miss;
          if (!this.rotation) break;
        }
        const miss = this.rotation && (await this.end(this.rotation, ending, patience));
        if (miss) return miss;
      }
      return undefined;
    } finally {
      await this.rotation?.abandon();
    }
  }

  /** `before` is what may have been in force until the last step. */
  async look(patience: Patience, before: Entries<Material> = [], entities = this.entities): Promise<Miss | undefined> {
    for (const entity of entities) {
      const standing = this.model.standingOf(entity);
      const gone = before.flatMap(([name, entry]) =>
        name === entity && entry !== standing.finalized && entry !== standing.staged ? entry : [],
      );
      for (const question of this.service.questions({ ...standing, gone })) {
        const { text, expected } = question;
        const actual = await (this.service.poll ?? poll)(question.ask, (answer) => answer === expected, patience);
        if (actual !== expected) return this.miss(text, expected, actual);
        this.answers++;
      }
    }
    return undefined;
  }

  private async upload(upload: Upload, patience: Patience): Promise<Miss | undefined> {
    const { service, model } = this;
    const { kind, choice, isForced } = upload;
    const entities = service.choices[choice] ?? [];
    // The last one, so that a device which takes a request bit by bit has something to take back.
    const versioned = entities.at(-1) ?? '';
    const [lender, due] = [model.lenderOf(versioned, upload.version), model.dueAnswer(upload, versioned)];
    const entries: Entries<Material> = [];
    for (const entity of entities)
      entries.push([entity, await this.entryFor(entity, entity === versioned ? lender?.version : undefined)]);

    const before = [...this.inPlay(), ...entries];
    const place = kind === 'intruder' ? 'on a second stream' : this.rotation && 'on the same stream';
    const notes = [
      kind === 'invalid' && 'invalid',
      lender && `under the version of ${lender.name}`,
      isForced && 'forced',
    ];
    const step = [`upload the ${entities.join(' and the ')}`, ...notes, place].filter(Boolean).join(', ');
    const rejection = await this.send(upload, entries);
    const miss = this.judgeAnswer(step, due, rejection);
    if (miss) return miss;

    // What a device makes of an invalid upload that it has taken is not known, but a cancel has to undo it.
    if (kind === 'invalid' && this.rotation) return this.end(this.rotation, 'cancel', patience, entries);
    if (!rejection) model.stage(entries);
    else if (kind !== 'intruder') model.end(false);
    return this.look(patience, before, this.rotation ? [...entities] : this.entities);
  }

  private async entryFor(entity: string, version = newLabels().version): Promise<Entry<Material>> {
    const others = this.inPlay().flatMap(([name, { material }]) => (name === entity ? [material] : []));
    const material = await this.service.make(entity, { ...newLabels(), version }, others);
    return { name: `upload ${this.steps.length + 1}`, version, material };
  }

  /** Resolves to the rejection, if any. */
  private async send({ kind, isForced }: Upload, entries: Entries<Material>): Promise<RpcError | undefined> {
    const { service, rotation } = this;
    const request = { materials: entries.map(([, { material }]) => material), isForced, isInvalid: kind === 'invalid' };
    if (kind === 'intruder') return service.intrude(request);
    const answer = await orRefusal(
      rotation ? service.send(rotation, request).then(() => rotation) : service.open(request),
    );
    this.rotation = answer instanceof RpcError ? undefined : answer;
    return answer instanceof RpcError ? answer : undefined;
  }

  private async end(
    rotation: AnyRotation,
    ending: Stream['ending'],
    patience: Patience,
    unstaged: Entries<Material> = [],
  ): Promise<Miss | undefined> {
    const before = [...this.inPlay(), ...unstaged];
    this.rotation = undefined;
    if (ending === 'finalize') {
      const answer = await this.service.finalize(rotation);
      const rejection = answer instanceof RpcError ? answer : undefined;
      const miss = this.judgeAnswer('finalize', this.model.dueAnswerToFinalize, rejection);
      if (miss) return miss;
      this.model.end(!rejection);
    } else {
      await rotation.abandon(ending);
      this.steps.push(ENDING_TEXTS[ending]);
      this.model.end(false);
    }
    return this.look(patience, before);
  }

  private judgeAnswer(step: string, due: DueAnswer, rejection: RpcError | undefined): Miss | undefined {
    // Being turned away at the door says nothing about the request.
    if (rejection?.isAboutAccess && !rejection.hasControl) throw rejection;
    const code = rejection?.code ?? status.OK;
    const isDue = {
      accepted: !rejection,
      rejected: code !== status.OK,
      ALREADY_EXISTS: code === status.ALREADY_EXISTS,
      either: true,
    }[due];
    this.steps.push(rejection && isDue ? `${step}: rejected` : step);
    return isDue ? undefined : this.miss('the answer to the last step', due, answerText(rejection));
  }

  private inPlay(): Entries<Material> {
    return this.entities.flatMap((entity) => {
      const { finalized, staged } = this.model.standingOf(entity);
      return [finalized, staged].flatMap((entry): Entries<Material> => (entry ? [[entity, entry]] : []));
    });
  }

  private miss(question: string, expected: string, actual: string): Miss {
    const start = `upload and ${this.service.canFinalize ? 'finalize' : 'cancel'}`;
    const steps = [start, ...this.steps].map((step, index) => `${index}. ${step}`);
    return { question, expected, actual, setting: `after {${steps.join('; ')}}` };
  }
}
