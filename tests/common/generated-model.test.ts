import { describe, expect, it } from 'vitest';
import { RotationModel, type Entry } from './generated-model.js';
import { sequences, type Stream, type Upload } from './generated-steps.js';
import { draw } from './generated.js';

const entry = (version: string): Entry<string> => ({ name: version, version, material: version });
const upload = (manner: Partial<Upload>): Upload => ({
  kind: 'valid',
  choice: 0,
  version: 'new',
  isForced: false,
  ...manner,
});

/** v0 was superseded by v1. The bundle has never changed. */
function model(guardsVersions = true) {
  const made = new RotationModel({ guardsVersions, rejectsInvalid: false }, [
    ['certificate', entry('v0')],
    ['bundle', entry('b0')],
  ]);
  made.stage([['certificate', entry('v1')]]);
  made.end(true);
  return made;
}

describe('the model of a rotation', () => {
  it.each([
    [true, 'v3', 'b1'],
    [false, 'v1', 'b0'],
  ])('keeps all of a stream or nothing (finalized: %s)', (isFinalized, ...due) => {
    const rotation = model();
    rotation.stage([
      ['certificate', entry('v2')],
      ['bundle', entry('b1')],
    ]);
    rotation.stage([['certificate', entry('v3')]]);
    rotation.end(isFinalized);
    const standings = ['certificate', 'bundle'].map((entity) => rotation.standingOf(entity));
    expect(standings.map(({ finalized, staged }) => staged ?? finalized?.version)).toEqual(due);
  });

  // The answers to a first upload, to one after the same entity, after another, and on a release without the rule.
  it.each<[Partial<Upload>, ...string[]]>([
    [{}, 'accepted', 'either', 'either', 'accepted'],
    [{ version: 'finalized' }, 'ALREADY_EXISTS', 'either', 'rejected', 'either'],
    [{ version: 'finalized', isForced: true }, 'accepted', 'either', 'either', 'either'],
    [{ version: 'earlier' }, 'either', 'either', 'either', 'either'],
    [{ version: 'earlier', isForced: true }, 'accepted', 'either', 'either', 'either'],
    [{ kind: 'intruder' }, 'rejected', 'rejected', 'rejected', 'rejected'],
  ])('decides only what the protos do about %o', (manner, ...due) => {
    const [same, other] = [model(), model()];
    same.stage([['certificate', entry('v2')]]);
    other.stage([['bundle', entry('b1')]]);
    const answers = [model(), same, other, model(false)].map((one) => one.dueAnswer(upload(manner), 'certificate'));
    expect(answers).toEqual(due);
  });
});

describe('the drawn sequence', () => {
  const textOf = (streams: Stream[]): string =>
    streams
      .map(({ uploads, ending }) =>
        [...uploads.map(({ kind, version, isForced }) => `${kind}:${version}${isForced ? '!' : ''}`), ending].join(' '),
      )
      .join('\n');

  it.each([1, 2, 3])('has every ending and every refusal with seed %i', async (seed) => {
    const [text] = (await draw(sequences(true), seed)).map(textOf);
    for (const part of ['finalize\n', 'half-close', 'disconnect', 'intruder', 'invalid', /^valid:finalized cancel/m])
      expect(text).toMatch(part);
  });

  it.each([
    ['a rollback after a commit', /finalize\n.*(disconnect|half-close|cancel)/],
    ['a commit after a rollback', /cancel\n.*finalize$/m],
    ['a forced overwrite that is finalized', /finalized! finalize/],
    ['a forced overwrite that is rolled back', /finalized!( intruder:new)? (disconnect|half-close|cancel)/],
    ['an error after two uploads', /^valid\S+ valid\S+ invalid/m],
    ['a reused version after an upload', /^valid\S+ valid:finalized cancel/m],
  ])('has %s with the default seed', async (_kind, pattern) => {
    expect((await draw(sequences(true))).map(textOf).join('\n')).toMatch(pattern);
  });

  it('has no Finalize where none may be sent', async () => {
    expect((await draw(sequences(false))).flat().map(({ ending }) => ending)).not.toContain('finalize');
  });
});
