import { beforeAll, expect, test, vi } from 'vitest';
import { listen } from '../support/device.js';
import { describeWith, PEERS } from '../support/peers.js';
import { startPodman } from '../support/podman.js';
import { checksIn, PATIENCE, Workspace } from '../support/workspace.js';

describeWith([PEERS.podman], 'a DUT in a container, through testcontainers and podman', () => {
  let engine: Awaited<ReturnType<typeof startPodman>>;
  beforeAll(async () => {
    engine = await startPodman();
    return () => engine.stop();
  });

  function labWith(container: object) {
    const workspace = new Workspace();
    Object.assign(workspace.env, engine.env);
    return { workspace, testbed: workspace.testbed({ virtual: { platform: 'reference', container } }) };
  }

  test('the router passes, with the socket rows skipped, and is removed', async () => {
    const { workspace, testbed } = labWith({});
    const journeys = ['ACCTZ-3.1', 'Credentialz-4', 'Certz-3.1'].flatMap((id) => ['--journey', id]);
    const { code, output } = await workspace.cli('run', testbed, ...journeys, '--strict');
    expect(code, output).toBe(0);
    expect(workspace.report().duts[0]!.journeys.map(({ verdict }) => verdict)).toEqual(['pass', 'pass', 'pass']);
    expect(
      checksIn(workspace.report()).find(({ requirement }) => requirement === 'acctz.session.remote-port'),
    ).toMatchObject({
      verdict: 'skip',
      reason: expect.stringContaining('addressTranslation'),
    });
    expect(engine.containers()).toEqual([]);
  });

  test('it gets its files and environment, and a failed set-up keeps the log', async () => {
    const setUp = [
      ['node', '-e', "console.log(process.env.WORD, fs.readFileSync('/tmp/note', 'utf8')); process.exit(1)"],
    ];
    const { workspace, testbed } = labWith({
      environment: { WORD: 'given' },
      files: [{ source: 'note.txt', target: '/tmp/note' }],
      setUp,
    });
    workspace.write('note.txt', 'and copied');
    const { code, output } = await workspace.cli('run', testbed, '--journey', 'ACCTZ-3.1');
    expect(output).toContain('failed in it: given and copied');
    expect(code).toBe(3);
    expect(workspace.read('reports/containers/virtual.log')).toContain('The reference router is ready');
    expect(engine.containers()).toEqual([]);
  });

  test('one that exits at once is an error, and is removed', async () => {
    const { workspace, testbed } = labWith({ command: ['--no-such-flag'] });
    expect((await workspace.cli('run', testbed, '--journey', 'ACCTZ-3.1')).code).toBe(3);
    expect(workspace.read('reports/containers/virtual.log')).toContain("unknown option '--no-such-flag'");
    expect(engine.containers()).toEqual([]);
  });

  test('Ctrl-C does not wait for an image that is being pulled', async () => {
    const registry = await listen(() => undefined);
    const { workspace, testbed } = labWith({ image: `127.0.0.1:${registry.port}/stalls` });
    const run = workspace.start('run', testbed, '--journey', 'ACCTZ-3.1');
    await vi.waitUntil(() => registry.sockets.length > 0, PATIENCE);
    run.child.kill('SIGINT');
    expect((await run.ended).code).toBe(130);
    expect(workspace.report().duts[0]!.journeys[0]!.reason).toBe('the run was interrupted');
  });

  test('its ports are published on loopback alone, and Ctrl-C removes one that is still coming up', async () => {
    const { workspace, testbed } = labWith({ readyLog: 'never printed' });
    const run = workspace.start('run', testbed, '--journey', 'ACCTZ-3.1');
    await vi.waitUntil(() => engine.publishedPorts().length > 0, { ...PATIENCE, interval: 200 });
    const addresses = engine.publishedPorts().map((entry) => entry.replace(/:[\d-]+->.*/, ''));
    run.child.kill('SIGINT');
    expect((await run.ended).code).toBe(130);
    expect(new Set(addresses)).toEqual(new Set(['127.0.0.1']));
    expect(engine.containers()).toEqual([]);
  });
});
