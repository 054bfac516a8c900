import { expect, test } from 'vitest';
import { describeWith, PEERS } from '../support/peers.js';
import { Workspace } from '../support/workspace.js';

describeWith([PEERS.xmllint], 'junit.xml as libxml2 reads it', () => {
  test('counts the failure, and keeps markup and control characters as text', async () => {
    const workspace = new Workspace();
    const testbed = workspace.testbed({ '<a>&"\x1b[2J': { embedded: { faults: ['acctz.session.ip-proto'] } } });
    const { output } = await workspace.cli('run', testbed, '--journey', 'acctz-3.1');
    expect(output).not.toContain('\x1b');

    const query = async (xpath: string) =>
      (await workspace.tool('xmllint', ['--xpath', `string(${xpath})`, 'reports/junit.xml'])).trim();
    expect(await query('/testsuites/@failures')).toBe('1');
    expect(await query('//testcase[failure]/@name')).toBe('acctz.session.ip-proto');
    expect(await query('//property[@name="dut.name"]/@value')).toBe('<a>&"\\x1b[2J');
  });
});
