import { withoutModule } from '../../harness/kit/gnmi.js';
import { judgeRises, risesOf, type Rise } from '../common/counters.js';
import { serverNames, serverPath } from '../common/grpc-servers.js';
import { servedFor } from '../common/leaves.js';
import { acctz } from './requirements.js';
import { Activity } from './tools/activity.js';
import { ordinaryUse } from './tools/ordinary-use.js';
import { accountingJourney } from './tools/service.js';

const { counters } = acctz.telemetry;

const SERVER_LEAVES = ['record-requests', 'record-responses', 'history-istruncated'];

function sourceState(service: string, type: string): string {
  return `/system/aaa/accounting/acctz/source-records/source-record[service=${service}][type=${type}]/state`;
}

export default accountingJourney(
  'ACCTZ-X6',
  { title: 'Counters', needs: ['acctz'], requirements: [counters] },
  async (context) => {
    const { dut, check } = context;
    const use = await ordinaryUse(context);
    const sessionEvents = use.hasCommand && dut.profile.accounting.startStop === true ? ['LOGIN', 'LOGOUT'] : [];
    const sources: (readonly [service: string, type: string])[] = [
      ...(use.hasCommand ? [['CMD_SERVICE', 'CLI'] as const] : []),
      ...(use.call ? [['GRPC_SERVICE', use.call.service.toUpperCase()] as const] : []),
      ...sessionEvents.map((event) => ['SESSION_SERVICE', event] as const),
    ];
    const servers = await servedFor(dut, counters, 'the gRPC servers', serverNames(dut));
    const sourcePaths = sources.map(([service, type]) => `${sourceState(service, type)}/counters/records`);
    const serverPaths = servers.flatMap((name) =>
      SERVER_LEAVES.map((leaf) => `${serverPath(name)}/acctz/state/counters/${leaf}`),
    );

    let hasActed = false;
    async function actOnce(): Promise<boolean> {
      if (hasActed) return true;
      const activity = await Activity.begin(dut);
      // One nanosecond after the epoch is before any boot.
      const collector = activity.subscribe(1n);
      await use.act(activity);
      await collector.until(() => collector.first !== undefined, dut.deadlines.records);
      collector.close();
      return (hasActed = true);
    }
    /** Only the server that the collector used has to count. */
    function relevant(rises: readonly Rise[]): Rise[] {
      const perServer = servers.map((_, index) =>
        rises.slice(sources.length).slice(index * SERVER_LEAVES.length, (index + 1) * SERVER_LEAVES.length),
      );
      return [
        ...rises.slice(0, sources.length),
        ...(perServer.find((leaves) => leaves.some(({ hasRisen }) => hasRisen)) ?? perServer[0] ?? []),
      ];
    }

    const rises = await risesOf(dut, [...sourcePaths, ...serverPaths], actOnce, (attempt) =>
      dut.eventually(attempt, (all = []) => relevant(all).every(({ hasRisen }) => hasRisen)),
    );
    judgeRises(check, counters, rises && relevant(rises));
    if (servers.length === 0) check(counters).holds(false, 'counters under a gRPC server', 'no gRPC server is listed');
    for (const [service, type] of sources) {
      for (const [leaf, value] of Object.entries({ service, type })) {
        const reading = await dut.gnmi.leaf(`${sourceState(service, type)}/${leaf}`);
        if (reading.value !== undefined) check(counters, leaf).on(reading).equal(withoutModule(reading.value), value);
      }
    }
  },
);
