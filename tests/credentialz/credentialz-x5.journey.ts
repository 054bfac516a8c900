import { rpcName } from '../../harness/clients/grpc/connection.js';
import { orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { requireAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { requireConsent } from '../../harness/journey/options.js';
import { kindOf, type KeyKind } from '../../harness/pki/ssh-keys.js';
import { CannotJudge, NotTried } from '../../harness/support/errors.js';
import { Credentialz } from '../../proto/gen/gnsi/credentialz_pb.js';
import { canGenerate, kindToGenerate, NO_GENERATION } from './generation.js';
import { generateChange, serverKeysChange } from './host-changes.js';
import { describeKey, expectPresented, fateOfOthers, servedKeys } from './host-keys.js';
import { kindsFor } from './keys.js';
import { Lab } from './lab.js';
import { credentialz } from './requirements.js';
import { judgeLabels } from './telemetry.js';

const { generate, host, telemetry } = credentialz;

export default journey(
  'Credentialz-X5',
  {
    title: 'Key generation',
    needs: ['credentialz', 'ssh'],
    requirements: [generate.capability, generate.keys, generate.certificate, host.otherKeys, telemetry.hostVersion],
  },
  async (context) => {
    const { dut, check, options } = context;
    const lab = new Lab(context);
    for (const kind of kindsFor(dut.profile)) {
      const answer = await canGenerate(dut, kind);
      check(generate.capability, kind)
        .on({ rpc: rpcName(Credentialz.method.canGenerateKey) })
        .holds(
          !(answer instanceof RpcError),
          'status OK',
          answer instanceof RpcError ? answer.summary : `can_generate ${answer}`,
        );
    }
    const kind = await kindToGenerate(dut);
    if (!kind) throw new NotTried(NO_GENERATION);
    requireConsent(options, 'host-keys');

    const before = await servedKeys(dut);
    const change = generateChange(kind);
    const [key] = await requireAccepted(check(generate.keys), lab.host.send(change));
    const isNew = key !== undefined && kindOf(key) === kind && !before.some((blob) => blob.equals(key));
    // Finalizing a key that is not known would lock the suite out.
    if (!check(generate.keys, 'the returned key').holds(isNew, `a new key of kind ${kind}`, describeKey(key)) || !key) {
      throw new NotTried('the device returned no new key');
    }
    await lab.host.finalize();
    if (!(await expectPresented(dut, check(generate.keys), key))) throw new NotTried('the generated key is not in use');
    await judgeLabels(lab, change, [telemetry.hostVersion]);
    check(host.otherKeys, 'after generate_keys').observe(await fateOfOthers(dut, before, key));

    const certificate = await requireAccepted(check(generate.certificate), generateAndCertify(lab, kind));
    await lab.host.finalize();
    await expectPresented(dut, check(generate.certificate), certificate);
  },
);

/** Another encoding of the certificate needs another stream, and so another key. */
async function generateAndCertify(lab: Lab, kind: KeyKind): Promise<Buffer> {
  const ca = await lab.newHostAuthority();
  async function attempt(form: 0 | 1): Promise<Buffer> {
    await lab.host.cancel();
    const [key] = await lab.host.send(generateChange(kind));
    if (!key) throw new CannotJudge('the device returned no key the second time');
    const certificate = ca.certify('host', key, lab.dut.config.ssh.host);
    const change = serverKeysChange({ certificate });
    await lab.host.send({ ...change, forms: [change.forms[form] ?? change.forms[0]] });
    return certificate;
  }
  const first = await orRefusal(attempt(0));
  return first instanceof RpcError ? attempt(1) : first;
}
