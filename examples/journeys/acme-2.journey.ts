import { journey, must, testVersion } from 'gnsi-conformance';
import { Credentialz } from 'gnsi-conformance/proto/gnsi/credentialz';

const replaced = must(
  'acme.password.replaced',
  'A finalized password takes the place of the old one.',
  'credentialz.proto',
);

export default journey(
  'Acme-2',
  {
    title: 'New password',
    requirements: [replaced],
    needs: ['credentialz', 'ssh'],
    changes: [],
    rotates: ['credentials'],
  },
  async ({ dut, accounts, rotate, check }) => {
    const old = await accounts.create();
    const next = { username: old.username, password: accounts.newPassword() };
    const password = { value: { case: 'plaintext', value: next.password } } as const;
    const entry = { account: next.username, password, version: testVersion(), createdOn: 1n };
    const rotation = await rotate(Credentialz.method.rotateAccountCredentials, {
      request: { case: 'password', value: { accounts: [entry] } },
    });
    await rotation.finalize();
    check(replaced, 'the new one')
      .on(rotation)
      .equal(await dut.ssh.comesTo('admit', next), true);
    check(replaced, 'the old one').equal(await dut.ssh.comesTo('refuse', old), true);
  },
);
