import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { describeWith } from '../support/peers.js';
import { Workspace } from '../support/workspace.js';

const CHECK_WIRE = resolve('../shared/bin/check-wire');

describeWith(
  [`test -x '${CHECK_WIRE}'`, 'command -v protoc', '/usr/bin/python3 -c "import google.protobuf"'],
  'proto/',
  () => {
    test('has the names and numbers of the published protocols, as protoc reads it', async () => {
      expect(await new Workspace().tool(CHECK_WIRE, [resolve('proto')])).toContain('781 of 781 wire facts match');
    });
  },
);
