// The one file that `run` hands to vitest.
import { afterAll, inject } from 'vitest';
import { RouterHost } from '../embedded/router-host.js';
import { warmUpRouter } from '../embedded/router-process.js';
import { selectJourneys } from '../journey/catalog.js';
import { loadOwnJourney } from '../journey/own-journeys.js';
import { CannotJudge } from '../support/errors.js';
import type { News } from './plan.js';

const { duts, journeyFiles, jobs, verbose, channel: channelName } = inject('plan');

const interrupt = new AbortController();
const channel = new BroadcastChannel(channelName);
channel.onmessage = () => interrupt.abort(new CannotJudge('the run was interrupted'));
// Asks whether an interrupt came before anyone here was listening.
channel.postMessage('listening');
let isOver = false;
afterAll(() => {
  isOver = true;
  channel.close();
});

function tell(news: News): void {
  if (!isOver) channel.postMessage(news);
}

if (duts.some(({ entry }) => entry.embedded)) warmUpRouter();
afterAll(() => RouterHost.closeAll());

const { registerTests } = await import('./register.js');
const own = await Promise.all(journeyFiles.map(loadOwnJourney));
const journeys = await selectJourneys([...new Set(duts.flatMap((dut) => dut.journeys))], own);
// grpc-js takes two stack traces for each call, and a run shows none.
Error.stackTraceLimit = 0;
registerTests(duts, journeys, { jobs, interrupt: interrupt.signal, news: { tell, verbose } });
