import { expect, test } from 'vitest';
import { GrpcConnection } from '../../harness/clients/grpc/connection.js';
import { CALLS, statusOfCall } from '../../harness/dut/harmless-calls.js';
import { sshExec } from '../acctz/tools/command-sessions.js';
import { handleOn, operatorAccount, routerFixture } from '../support/device.js';
import { verdictsIn, Workspace } from '../support/workspace.js';

test('acctz verdicts are the same beside other users, and with the clock ten minutes off', async () => {
  const workspace = new Workspace();
  const run = async (entry: object) => {
    const { code, output } = await workspace.cli(
      'run',
      workspace.testbed({ lab: entry }),
      '--journey',
      'acctz-*',
      '--allow',
      'all',
    );
    expect(code, output).toBe(0);
    return verdictsIn(workspace.report());
  };
  const quiet = await run({ embedded: {} });

  for (const skew of ['clock-skew', 'clock-skew:ahead']) {
    const { entry, dut: own, accounts } = await routerFixture({ variations: [skew] });
    const neighbour = await operatorAccount(
      own,
      { username: 'neighbour', password: accounts.newPassword() },
      'SYSTEM_ROLE_ADMIN',
    );
    const noise = { isOn: true, rounds: 0 };
    async function makeNoise() {
      const dut = handleOn({ ...entry, ...neighbour });
      try {
        await sshExec(dut, { ...neighbour, role: undefined }, 'show version');
        await dut.ssh.tryLogIn({ username: noise.rounds % 2 ? '' : neighbour.username, password: 'wrong' });
        for (const call of [CALLS.gnmiCapabilities, CALLS.gnoiTime, CALLS.authzGet])
          await statusOfCall(dut, dut.connection('gnmi'), call);
        await statusOfCall(
          dut,
          new GrpcConnection({ ...dut.config.grpc.gnmi, login: { username: '', password: 'wrong' } }, dut),
          CALLS.gnmiCapabilities,
        );
        noise.rounds += 1;
      } catch {
        // The journeys reboot the router, and take its AAA away.
      } finally {
        dut.close();
      }
    }
    const neighbours = (async () => {
      while (noise.isOn) await makeNoise();
    })();
    const busy = await run(entry).finally(() => (noise.isOn = false));
    await neighbours;
    expect(noise.rounds).toBeGreaterThan(20);
    expect(busy).toEqual(quiet);
  }
});
