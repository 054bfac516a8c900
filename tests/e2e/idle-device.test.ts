import { expect, test } from 'vitest';
import { GNSI_SERVICES } from '../../harness/judging/service-rows.js';
import { routerFixture } from '../support/device.js';
import { idleServer } from '../support/idle-server.js';
import { checksIn, Workspace } from '../support/workspace.js';

/** These ask only that the device be there, or that it let a caller in. */
const WITHOUT_EFFECT =
  /\.service\.(available|rpcs|stream)$|^authz\.default\.calls-admitted$|^credentialz\.generate\.capability$/;

test('a server that answers OK to everything and does nothing passes no row that needs an effect', async () => {
  const workspace = new Workspace();
  const duts: Record<string, object> = {};
  for (const answersStreams of [true, false]) {
    for (const hasGnmi of [true, false]) {
      const { entry } = await routerFixture();
      const port = await idleServer({ answersStreams, others: hasGnmi ? entry.grpc!.port : undefined });
      duts[`streams ${answersStreams}, gNMI ${hasGnmi}`] = {
        ...entry,
        secondHost: undefined,
        addressTranslation: true,
        grpc: { port, tls: false },
        profile: { deadlines: { rpc: 5, settle: 0.3, records: 0.5, replay: 0.3, streamEnd: 0.3, reboot: 3 } },
      };
    }
  }
  const journeys = GNSI_SERVICES.flatMap((service) => ['--journey', `${service}-*`]);
  const { code, output } = await workspace.cli('run', workspace.testbed(duts), ...journeys, '--allow', 'all');
  const report = workspace.report();

  const passes = checksIn(report).filter(
    ({ verdict, requirement }) => verdict === 'pass' && !WITHOUT_EFFECT.test(requirement),
  );
  expect(passes.map(({ dut, journey, requirement }) => `${dut}: ${journey} ${requirement}`)).toEqual([]);
  expect(report.duts.map(({ result }) => result)).toEqual(Object.keys(duts).map(() => 'does-not-conform'));
  expect(output).not.toContain("a fault in the journey's code");
  expect(code).toBe(1);
});
