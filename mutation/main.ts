// `npm run mutate` measures how many mechanical mutants of the reference router the journeys catch.
import { availableParallelism } from 'node:os';
import { Command } from 'commander';
import { repeatable, wholeNumber } from '../harness/cli/arguments.js';
import { print } from '../harness/cli/output.js';
import { OutputFolder } from '../harness/report/output-folder.js';
import { matchesPattern } from '../harness/support/patterns.js';
import { printable } from '../harness/support/text.js';
import { exclusionOf, inDrawnOrder } from './draw.js';
import { instrument } from './instrument.js';
import { MutantRouter } from './mutant-router.js';
import type { Mutant } from './mutant.js';
import { journeysFor, survey } from './survey.js';
import { trial, type Fate } from './trial.js';

const { seed, count, jobs, only, out } = new Command('npm run mutate --')
  .option('--seed <n>', 'draws other mutants', wholeNumber(0, 2 ** 31), 1)
  .option('--count <n>', 'how many to try', wholeNumber(1, 100_000), 150)
  .option('--jobs <n>', 'how many side by side', wholeNumber(1, 64), 2 * availableParallelism())
  .option('--only <place>', "a glob for FILE:LINE, such as 'authz/*' or 'authz/policy.ts:40'; repeatable", repeatable)
  .option('--out <dir>', 'the folder for mutants.json', 'reports')
  .parse()
  .opts<{ seed: number; count: number; jobs: number; only?: string[]; out: string }>();

const placeOf = ({ file, line }: Mutant): string => `${file}:${line}`;
const brief = (code: string): string => code.replaceAll(/\s+/g, ' ').slice(0, 100);

const folder = new OutputFolder(out);
const all = await instrument();
const kept = all.filter((mutant) => !exclusionOf(mutant));
const queue = inDrawnOrder(all, seed).filter(
  (mutant) => kept.includes(mutant) && (only ?? ['*']).some((pattern) => matchesPattern(pattern, placeOf(mutant))),
);
print(
  `${all.length} mutants in ${new Set(all.map(({ file }) => file)).size} files; ${all.length - kept.length} are listed as left out`,
);
const control = await survey(queue);

const tried: (Fate & Pick<Mutant, 'original' | 'replacement'> & { place: string })[] = [];
let wanted = count;
async function tryMutants(): Promise<void> {
  for (let mutant; wanted > 0 && (mutant = queue.shift());) {
    wanted -= 1;
    const journeys = journeysFor(mutant, control);
    const { fate, sign }: Fate =
      journeys.length > 0
        ? await trial(new MutantRouter(mutant.id), journeys)
        : { fate: 'survived', sign: 'no journey reaches it' };
    if (fate === 'stillborn') wanted += 1;
    const { original, replacement } = mutant;
    tried.push({ place: placeOf(mutant), original, replacement, fate, sign });
    print(
      printable(
        `${fate.padEnd(12)} ${placeOf(mutant)}  ${brief(original)}  ->  ${brief(replacement)}  [${brief(sign ?? '')}]`,
      ),
    );
  }
}
await Promise.all(Array.from({ length: jobs }, tryMutants));

const countOf = (wantedFate: Fate['fate']): number => tried.filter(({ fate }) => fate === wantedFate).length;
const [missed, errors, stillborn] = [countOf('missed a row'), countOf('error'), countOf('stillborn')];
print(
  '',
  `Seed ${seed}: caught ${missed + errors} of ${tried.length - stillborn}, ${missed} by a missed row and ${errors} by an error. ${stillborn} more kept the run from starting.`,
  `Report: ${folder.write('mutants.json', { seed, mutants: tried })}`,
);
