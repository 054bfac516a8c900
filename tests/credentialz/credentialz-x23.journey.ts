import { journey, NotApplicable, type Requirement } from '../../harness/kit/journey.js';
import { authorityCases } from './options/authority-cases.js';
import { principalCarrier } from './options/carriers.js';
import { commandsOf } from './options/forced-command.js';
import { openKeyTable } from './options/key-table.js';
import { basicCases } from './options/login-cases.js';
import type { OptionCase } from './options/option-case.js';
import { OptionTable } from './options/option-table.js';
import { commandCase, NO_PORT_FORWARDING, NO_PTY, RESTRICT } from './options/privilege-cases.js';
import { rejectsInventedNames } from './options/unknown-options.js';
import { credentialz } from './requirements.js';
import { Lab } from './tools/lab.js';
import { establishCertificate } from './tools/working-certificates.js';

const { byName, onPrincipal, certAuthority } = credentialz.options;

export default journey(
  'Credentialz-X23',
  {
    title: 'Options by name, on principals and on CAs',
    needs: ['credentialz', 'ssh'],
    requirements: [byName, onPrincipal, certAuthority],
  },
  async (context) => {
    const lab = new Lab(context);
    const { table, username, whereabouts } = await openKeyTable(lab, { commands: true });
    const { carrier, effects } = table;
    const commands = commandsOf(context.dut);
    const { here, away, expired } = basicCases(whereabouts);
    const sample = [
      here,
      away,
      expired,
      NO_PTY,
      RESTRICT,
      NO_PORT_FORWARDING,
      ...(commands ? [commandCase(commands.forced)] : []),
    ];
    const sampleFor = (row: Requirement): OptionCase[] => sample.map((each) => ({ ...each, row, restsOn: [each] }));

    await lab.part([byName], async () => {
      if (!(await rejectsInventedNames(lab, username)))
        throw new NotApplicable('the device accepts any name, so to accept a keyword does not show that it is known');
      await new OptionTable(lab, carrier, effects, 'name', table).judge('by name', sampleFor(byName));
    });

    await lab.part([certAuthority], async () =>
      table.judge('a key', authorityCases({ ...whereabouts, commands, neighbour: await lab.newAccount() })),
    );

    await lab.part([onPrincipal], async () => {
      const account = await lab.newAccount();
      const principals = principalCarrier(lab, account, (await establishCertificate(lab, account)).ca);
      await new OptionTable(lab, principals, effects, 'id', table).judge('a principal', sampleFor(onPrincipal));
    });
  },
);
