import { journey } from '../../harness/kit/journey.js';
import { LISTEN_PORT, openPortOf } from './options/effects.js';
import { commandsOf, NO_COMMAND } from './options/forced-command.js';
import { openKeyTable } from './options/key-table.js';
import { commandCase, NO_FORWARDING_CASES, permitListenCases, permitOpenCases } from './options/privilege-cases.js';
import { credentialz } from './requirements.js';
import { Lab } from './tools/lab.js';

const { command, noForwarding, permitOpen, permitListen } = credentialz.options;

export default journey(
  'Credentialz-X22',
  {
    title: 'Forced commands and forwarding',
    needs: ['credentialz', 'ssh'],
    requirements: [command, noForwarding, permitOpen, permitListen],
  },
  async (context) => {
    const { dut, check } = context;
    const { table } = await openKeyTable(new Lab(context), { commands: true });
    const commands = commandsOf(dut);
    if (!commands) check(command).skip(NO_COMMAND);
    await table.judge('a key', [
      ...(commands ? [commandCase(commands.forced)] : []),
      ...NO_FORWARDING_CASES,
      ...permitOpenCases(openPortOf(dut)),
      ...permitListenCases(LISTEN_PORT),
    ]);
  },
);
