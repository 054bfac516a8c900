import { treeAt } from '../../harness/clients/gnmi/values.js';
import { ACCOUNT_ROTATION } from '../../harness/dut/credentialz.js';
import { installedPolicy, POLICY_SERVICES } from '../../harness/dut/policies.js';
import { atConsole } from '../../harness/operations/at-console.js';
import { Encoding, GetRequest_DataType as DataType, gNMI } from '../../proto/gen/gnmi/gnmi_pb.js';
import { AuthzFrame } from '../authz/tools/frame.js';
import { policyText } from '../authz/tools/policies.js';
import { listProfiles } from '../certz/tools/ssl-profile.js';
import { labelled } from '../common/policy-frame.js';
import { testerNames } from '../common/tester.js';
import { userPath } from '../credentialz/tools/account-changes.js';
import { keyGrant, passwordGrant } from '../credentialz/tools/grants.js';
import { caChange } from '../credentialz/tools/host-changes.js';
import { describeKey, servedKeys } from '../credentialz/tools/host-keys.js';
import { certificateLogin } from '../credentialz/tools/lab.js';
import { admits } from '../credentialz/tools/logins.js';
import { PathzFrame } from '../pathz/tools/frame.js';
import { encodeRules } from '../pathz/tools/policies.js';
import { handleOn, labOn, routerFixture } from './device.js';

/** A router with users of its own, and a way to see whether it is still as its operator left it. */
export async function routerInUse({ hasPolicies = true, faults = [] as string[] } = {}) {
  const fixture = await routerFixture({ faults });
  const { entry, dut: own, changes } = fixture;
  const lab = labOn(fixture);
  const username = 'alice';
  const ca = await lab.newAuthority();
  const [password, key] = [passwordGrant(lab, username), await keyGrant(lab, username)];
  await lab.applyToHost(caChange(ca));
  // A run refuses a device that shows test accounts, such as those which have learnt the key styles.
  await changes.undo(own);
  const json = JSON.stringify({ username, role: 'SYSTEM_ROLE_ADMIN' });
  await own.gnmi.set({ kind: 'update', path: `${userPath(username)}/config`, json });
  const { rotation } = await own.rotate(ACCOUNT_ROTATION, password.request);
  await rotation.send(key.request);
  await rotation.finalize();

  if (hasPolicies) {
    const labels = { version: 'ops 1', createdOn: 1_700_000_000n };
    const authz = await AuthzFrame.open(lab.context);
    await authz.commit(labelled(policyText('ops', { allow: [{ name: 'all' }] }), labels));
    const pathz = await PathzFrame.open(lab.context);
    await pathz.commit(labelled(encodeRules({ rules: pathz.keptAccess(testerNames(fixture.dut)) }, ''), labels));
  }

  async function snapshot() {
    const dut = handleOn({ ...entry, ssh: { ...entry.ssh, verifyHostKey: false } });
    const { notification } = await dut.call(gNMI.method.get, { type: DataType.CONFIG, encoding: Encoding.JSON_IETF });
    const state = {
      config: treeAt([], notification),
      admin: await dut.gnmi.get(userPath('admin')),
      policies: await Promise.all(Object.values(POLICY_SERVICES).map((service) => installedPolicy(dut, service))),
      sslProfiles: await listProfiles(dut),
      methods: (await dut.ssh.greeting()).methods,
      logins: await Promise.all([dut.config.login!, password.login, key.login].map((login) => admits(dut, login))),
      console: await atConsole({ dut, changes }, dut.config.login!),
      // What --allow gives away.
      irreplaceable: {
        hostKeys: (await servedKeys(dut)).map(describeKey),
        certificateLogin: await admits(dut, certificateLogin(ca, username, username)),
      },
    };
    dut.close();
    return state;
  }
  return { ...fixture, snapshot, logins: [password.login, key.login, certificateLogin(ca, username, username)] };
}
