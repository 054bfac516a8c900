import { expect, test } from 'vitest';
import { Workspace } from '../support/workspace.js';

test('list --json describes every requirement that a journey names', async () => {
  const { stdout } = await new Workspace().cli('list', '--json');
  const { journeys, requirements } = JSON.parse(stdout) as {
    journeys: { id: string; requirements: string[] }[];
    requirements: { id: string }[];
  };
  expect(journeys).toContainEqual(expect.objectContaining({ id: 'ACCTZ-3.1', title: 'Record Subscribe Non-gRPC' }));
  expect(new Set(journeys.flatMap((journey) => journey.requirements))).toEqual(
    new Set(requirements.map(({ id }) => id)),
  );
  expect(requirements).toContainEqual(expect.objectContaining({ id: 'acctz.authz.deny', level: 'MUST' }));
});

test('explain gives the level, source and ruling of a requirement, and the rows of a journey', async () => {
  const workspace = new Workspace();
  expect((await workspace.cli('explain', 'acctz.cmd.expanded')).stdout).toMatch(
    /\(SHOULD\).*Source: .*Ruling: .*ACCTZ-3.1/s,
  );
  expect((await workspace.cli('explain', 'acctz-3.1')).stdout).toContain('acctz.cmd.text (MUST)');
});

test.for([
  [['run', '--journey', 'acctz-3.2'], 'No journey matches "acctz-3.2"'],
  [['run', '--dut', 'referense'], 'Did you mean "reference"?'],
  [['run', '--allow', 'rebot'], 'Did you mean "reboot"?'],
  [['run', '--allow', 'none', '--allow', 'reboot'], 'either "none" or some consents'],
  [['run', '--allow', 'reboot,none'], 'either "none" or some consents'],
  [['run', '--shard', '3/2'], 'Give I/N'],
  [['run', '--baseline', 'none.json'], 'cannot read none.json'],
  [['run', 'none.yaml'], 'cannot read none.yaml: there is no such file'],
  [['explain', 'acctz.cmd.txt'], 'Did you mean "acctz.cmd.text"?'],
  [['serve', '--testbed-out', 't.yaml', '--fault', 'acctz.cmd.txt'], 'Did you mean "acctz.cmd.text"?'],
  [['frobnicate'], 'unknown command'],
] as const)('%j is a usage error', async ([args, message]) => {
  const { code, output } = await new Workspace().cli(...args);
  expect(output).toContain(message);
  expect(code).toBe(2);
});
