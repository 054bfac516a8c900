import { orRefusal, RpcError, rpcName } from '../../harness/kit/grpc.js';
import { CannotJudge, journey, orSkip, requireConsent } from '../../harness/kit/journey.js';
import type { KeyKind } from '../../harness/kit/ssh.js';
import { Credentialz } from '../../proto/gen/gnsi/credentialz_pb.js';
import { credentialz } from './requirements.js';
import { hasWorked, requireUnbroken } from './tools/basics.js';
import { accepted } from './tools/blame.js';
import { GenerationTable, judgeDeclined } from './tools/generation-table.js';
import { canGenerate, commitGeneratedKey, finalizeAndSee, requireSomeKind } from './tools/generation.js';
import { generateChange, serverKeysChange } from './tools/host-changes.js';
import { certifyHost, judgeSeen, presentation } from './tools/host-effects.js';
import { fateOfOthers, servedKeys } from './tools/host-keys.js';
import { kindsFor } from './tools/keys.js';
import { Lab } from './tools/lab.js';
import { judgeLabels } from './tools/telemetry.js';

const { generate, host, telemetry } = credentialz;
const LABEL_ROWS = [telemetry.hostVersion, telemetry.labelsServed];
const TABLE_ROWS = [generate.keys, generate.replaces, host.keyType];
const KEY_ROWS = [...TABLE_ROWS, generate.certificate, host.otherKeys, ...LABEL_ROWS];

export default journey(
  'Credentialz-X5',
  {
    title: 'Key generation',
    needs: ['credentialz', 'ssh'],
    requirements: [generate.capability, ...KEY_ROWS],
  },
  async (context) => {
    const { dut, check, options } = context;
    const lab = new Lab(context);
    await lab.part([generate.capability], () => judgeCapability(lab));

    const kind = await lab.part(KEY_ROWS, async () => {
      await requireSomeKind(dut);
      requireConsent(options, 'host-keys');
      const before = await servedKeys(dut);
      const generated = await commitGeneratedKey(lab);
      judgeSeen(lab, generated.effect);
      await judgeLabels(lab, generated.change, LABEL_ROWS);
      check(host.otherKeys, 'after generate_keys').observe(await fateOfOthers(dut, before, generated.key));
      return generated.kind;
    });
    if (!kind) return;
    await lab.part(TABLE_ROWS, () => new GenerationTable(lab).judge());
    await lab.part([generate.certificate], () => judgeCertificate(lab, kind));
  },
);

async function judgeCapability(lab: Lab): Promise<void> {
  const { dut, check } = lab;
  const kinds = kindsFor(dut.profile);
  const declined: KeyKind[] = [];
  for (const kind of kinds) {
    const answer = await canGenerate(dut, kind);
    if (answer === false) declined.push(kind);
    const isRefused = answer instanceof RpcError;
    check(generate.capability, kind)
      .on({ rpc: rpcName(Credentialz.method.canGenerateKey) })
      .holds(!isRefused, 'status OK', isRefused ? answer.summary : `can_generate ${answer}`);
  }
  const answer = await canGenerate(dut, 'unspecified');
  check(generate.capability, 'the kind UNSPECIFIED').holds(
    answer !== true,
    'can_generate false, or an error',
    answer instanceof RpcError ? answer.summary : `can_generate ${answer}`,
  );
  // A device that declines every kind never comes to the table, where such answers are put to the test.
  if (declined.length === kinds.length && !lab.hostLimit) await judgeDeclined(lab, declined.slice(0, 1));
}

async function judgeCertificate(lab: Lab, kind: KeyKind): Promise<void> {
  const subject = 'a certificate for the key just generated';
  const show = async (): Promise<void> => {
    const certificate = await accepted(generate.certificate, subject, generateAndCertify(lab, kind));
    const effect = presentation(lab.dut, generate.certificate, subject, certificate);
    await finalizeAndSee(lab, effect);
    judgeSeen(lab, effect);
  };
  requireUnbroken(lab.dut, 'host certificate');
  const failure = await orSkip(show());
  if (!failure) return;
  // It may be that no certificate without a private key works, on any stream.
  await lab.host.cancel();
  if (!hasWorked(lab.dut, 'host certificate')) await certifyHost(lab);
  throw failure;
}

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
