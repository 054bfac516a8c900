import { expect, test } from 'vitest';
import { CliSession } from '../../harness/clients/terminal/cli.js';
import { routerFixture } from '../support/device.js';

test('the CLI takes abbreviations and pipes, and names what it cannot take', async () => {
  const { dut } = await routerFixture();
  const connection = await dut.ssh.logIn(dut.config.login!);
  const answerTo = async (line: string) => {
    const { output, exitStatus } = await connection.exec(line);
    return [output.trim(), exitStatus];
  };
  expect(await answerTo('sh int | inc "second port" | cou')).toEqual(['1', 0]);
  expect(await answerTo('show')).toEqual(['% Incomplete command', 1]);
  expect(await answerTo('show nonsense')).toEqual(["% Invalid input at 'nonsense'", 1]);
  expect(await answerTo('bash\nls /')).toEqual(["% Invalid input at 'ls'", 1]);
});

test('long output is paged, and the client reads through the pager', async () => {
  const { dut } = await routerFixture();
  const cli = new CliSession(await (await dut.ssh.logIn(dut.config.login!)).openTerminal(), dut.profile.cli);
  await cli.start();
  const whole = await cli.run('show running-config');
  await cli.run('terminal length 3');
  expect(whole.split('\n').length).toBeGreaterThan(6);
  expect(await cli.run('show running-config')).toBe(whole);
});
