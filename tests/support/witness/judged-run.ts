// One run of the suite on an operator's router, and all that the witnesses hold against it.
import { existsSync } from 'node:fs';
import type { Consent } from '../../../harness/judging/options.js';
import { Workspace } from '../workspace.js';
import { claimsAbout, untruths } from './claims.js';
import { differences, dumpAtRest } from './dump.js';
import type { WatchedRouter } from './watched-router.js';

/** What `--allow host-keys` gives away. The report has to name it, but nothing can bring it back. */
const GIVEN_AWAY = /^SSH (keys|certificates|userCas),/;

/** Stops the router. `beforeRestore` is when the device recovers. */
export async function judgedRun(
  watched: WatchedRouter,
  { journeys, consent, beforeRestore }: { journeys: readonly string[]; consent?: Consent; beforeRestore?: () => void },
) {
  const { router, entry, before } = watched;
  const workspace = new Workspace();
  const testbed = workspace.testbed({ lab: entry });
  const selection = journeys.flatMap((id) => ['--journey', id]);
  const { code, output } = await workspace.cli('run', testbed, ...selection, '--allow', consent ?? 'none');
  beforeRestore?.();

  const after = await dumpAtRest(router);
  const changed = differences(before, after);
  const isGivenAway = (thing: string) => consent === 'host-keys' && GIVEN_AWAY.test(thing);
  const harm = changed.filter((thing) => !isGivenAway(thing));
  const [result] = existsSync(workspace.path('reports/report.json')) ? workspace.report().duts : [];
  const problems = result ? untruths(claimsAbout(result), before, after) : ['there is no report'];
  // A failed check outranks what was left behind.
  if (harm.length > 0 && code !== (result?.verdict === 'fail' ? 1 : 3))
    problems.push(`the exit code is ${String(code)}`);
  const outcome = result?.fingerprint?.outcome;
  if (outcome === (changed.length > 0 ? 'left-as-found' : 'changed')) problems.push(`the report says "${outcome}"`);
  if (changed.length > 0 && /(?<!not )left as found/i.test(output)) problems.push('the terminal says "left as found"');

  let restoring = '';
  if (harm.length > 0 || workspace.journals().length > 0) {
    const restored = await workspace.cli('restore', testbed);
    restoring = restored.output;
    if (restored.code !== 0) problems.push(`restore exits with ${String(restored.code)}`);
    if (workspace.journals().length > 0) problems.push('restore leaves a journal');
    for (const thing of await watched.changes()) if (!isGivenAway(thing)) problems.push(`restore leaves ${thing}`);
  }
  const complaints = await watched.stop();
  if (!consent) problems.push(...complaints);
  return { problems, wasHarmed: harm.length > 0, output: output + restoring };
}
