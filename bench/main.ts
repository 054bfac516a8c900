// `npm run bench -- [PATTERN]...` prints the figures of docs/performance.md.
import { availableParallelism } from 'node:os';
import { print } from '../harness/cli/output.js';
import { RouterHost } from '../harness/embedded/router-host.js';
import { matchesPattern } from '../harness/support/patterns.js';
import { SCENARIOS } from './scenarios.js';

const patterns = process.argv.length > 2 ? process.argv.slice(2) : ['*'];
const chosen = SCENARIOS.filter(({ name }) => patterns.some((pattern) => matchesPattern(pattern, name)));

if (chosen.length === 0) {
  print(`No such scenario. There are: ${SCENARIOS.map(({ name }) => name).join(', ')}`);
  process.exitCode = 2;
} else {
  print(`Node ${process.version}, ${availableParallelism()} cores`, '');
  print('| Scenario | Time | Peak memory |', '| --- | --- | --- |');
  for (const scenario of chosen) {
    const { seconds, peakMegabytes } = await scenario.run();
    print(`| ${scenario.name} | ${seconds.toFixed(1)} s | ${peakMegabytes.toFixed(0)} MB |`);
  }
  await RouterHost.closeAll();
}
