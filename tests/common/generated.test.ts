import { describe, expect, it } from 'vitest';
import { CannotJudge, NotTried } from '../../harness/support/errors.js';
import { draw, find, oneOf, upTo, type Purpose, type Search } from './generated.js';

const MINUTE = 60_000;

/** A device that goes wrong on any word with both an x and a y. */
function words(interfere: (purpose: Purpose) => void = () => undefined, maxShrinkTrials = 100) {
  const tried: string[] = [];
  const search: Search<string[]> = {
    title: 'words',
    count: 20,
    maxShrinkTrials,
    arbitrary: (fc) => upTo(fc, 12, oneOf(fc, ['a', 'b', 'x', 'y'])),
    trial(letters, purpose) {
      tried.push(letters.join(''));
      interfere(purpose);
      const isWrong = letters.includes('x') && letters.includes('y');
      return Promise.resolve(isWrong ? { question: '', setting: letters.join(''), expected: '', actual: '' } : 1);
    },
  };
  return { search, tried };
}

const throwing = (error: Error, when: Purpose['is']) => (purpose: Purpose) => {
  if (purpose.is === when) throw error;
};

describe('a search', () => {
  it('tries the cases that its seed draws', async () => {
    const { search } = words();
    const tried: string[][] = [];
    await find({ ...search, trial: (letters) => Promise.resolve(tried.push(letters)) }, 7, MINUTE);
    expect(tried).toEqual(await draw(search, 7));
    expect(tried).not.toEqual(await draw(search, 8));
  });

  it('shrinks a miss to its cause', async () => {
    const { miss, isSmallest } = await find(words().search, 1, MINUTE);
    expect([miss?.setting, isSmallest]).toEqual([expect.stringMatching(/^(xy|yx)$/), true]);
  });

  it.each([
    ['its trials', 3, MINUTE, 3],
    ['its time', 100, 0, 0],
  ])('stops shrinking at the end of %s', async (_limit, maxTrials, ms, due) => {
    let trials = 0;
    const { search } = words((purpose) => (trials += Number(purpose.is === 'shrunk')), maxTrials);
    const { miss, isSmallest } = await find(search, 1, ms);
    expect([miss !== undefined, isSmallest, trials]).toEqual([true, false, due]);
  });

  it.each([new NotTried('no'), new CannotJudge('no')])('takes %o for no counterexample', async (error) => {
    const drawn = words(throwing(error, 'drawn'));
    await expect(find(drawn.search, 1, MINUTE)).rejects.toBe(error);
    expect(drawn.tried).toHaveLength(1);

    const shrunk = words(throwing(error, 'shrunk'));
    const { miss, isSmallest } = await find(shrunk.search, 1, MINUTE);
    expect([miss?.setting, isSmallest]).toEqual([shrunk.tried.at(-2), false]);
  });

  it('keeps the first miss if the smallest does not go wrong again', async () => {
    const { search } = words();
    const first = await find({ ...search, maxShrinkTrials: 0 }, 1, MINUTE);
    const trial: typeof search.trial = (letters, purpose) =>
      purpose.is === 'smallest' ? Promise.resolve(1) : search.trial(letters, purpose);
    const { miss, isSmallest } = await find({ ...search, trial }, 1, MINUTE);
    expect([miss, isSmallest]).toEqual([first.miss, undefined]);
  });
});
