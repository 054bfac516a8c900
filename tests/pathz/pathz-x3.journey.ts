import type { SetOperation } from '../../harness/clients/gnmi/client.js';
import { keysOf } from '../../harness/clients/gnmi/values.js';
import { journey } from '../../harness/journey/journey.js';
import { descriptionPath, interfacePath, preserveLeaf, twoInterfaces } from '../common/interfaces.js';
import { expectNotRead, expectNotWritten, expectRead, expectWritten, runControls } from './enforcement.js';
import { PathzFrame } from './frame.js';
import { deny, permit, READ, WRITE } from './policies.js';
import { pathz } from './requirements.js';
import { newUsers, READS, writing } from './users.js';

const { enforce } = pathz;

const ALL = '/interfaces/interface';

export default journey(
  'Pathz-X3',
  {
    title: 'Partial access',
    needs: ['pathz'],
    allow: ['policies'],
    requirements: [enforce.read, enforce.readRejected, enforce.write],
  },
  async (context) => {
    const { dut, check } = context;
    const [port1, port2] = await twoInterfaces(dut);
    const { broad, narrow } = await newUsers(context, 'broad', 'narrow');
    for (const port of [port1, port2]) await preserveLeaf(context, descriptionPath(port));
    const describe = (port: string, text: string): SetOperation =>
      writing(descriptionPath(port), `gnsi-conformance ${text}`);

    const frame = await PathzFrame.open(context);
    const methods = await runControls(
      frame,
      [broad, narrow],
      [ALL, interfacePath(port1), interfacePath(port2)],
      [describe(port1, 'control'), describe(port2, 'control')],
    );
    const rules = [READ, WRITE].flatMap((mode) => [
      permit({ user: broad.name }, mode, ALL),
      deny({ user: broad.name }, mode, interfacePath(port1)),
    ]);
    await frame.establish(
      frame.policyOf({ rules: [...rules, permit({ user: narrow.name }, READ, interfacePath(port2))] }),
    );

    await expectNotWritten(
      frame,
      'a denied leaf beside a permitted one',
      broad,
      describe(port1, 'denied'),
      describe(port2, 'beside'),
    );
    await expectWritten(frame, 'the permitted leaf alone', broad, describe(port2, 'permitted'));

    for (const method of methods) {
      const read = READS[method];
      const subject = `${method} of all interfaces, with one denied`;
      const data = expectRead(frame, subject, await read(broad, ALL));
      const names = keysOf(data, 'name');
      if (data)
        check(enforce.read, subject).holds(
          names.includes(port2) && !names.includes(port1),
          `${port2}, and not ${port1}`,
          names.join(', '),
        );
      expectNotRead(frame, `${method} of the denied interface`, await read(broad, interfacePath(port1)));

      expectRead(frame, `${method} of the one permitted interface`, await read(narrow, interfacePath(port2)));
      expectNotRead(frame, `${method} of all interfaces, with one permitted`, await read(narrow, ALL), (tree) =>
        keysOf(tree, 'name').some((name) => name !== port2),
      );
    }
  },
);
