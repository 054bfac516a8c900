// What can be learnt over gRPC without changing anything.
import { status } from '@grpc/grpc-js';
import { isAboutTarget } from '../clients/gnmi/dialect.js';
import { RpcError } from '../clients/grpc/errors.js';
import { requireAdmission } from '../dut/admission.js';
import { CLOCK_LEAF } from '../dut/clock.js';
import type { Dut } from '../dut/dut.js';
import { CALLS, statusOfCall } from '../dut/harmless-calls.js';
import { identify } from '../dut/identity.js';
import { orSkip } from '../judging/acceptance.js';
import { BACKDATING_MS } from '../pki/x509.js';
import { addressText } from '../support/address.js';
import { Skip } from '../support/errors.js';
import { inSeconds } from '../support/time.js';
import type { GrpcServiceName } from '../testbed/dut-config.js';
import { note, ok, problem, type Diagnosis } from './diagnosis.js';
import type { Findings } from './learnt.js';
import { findTarget } from './target.js';

const MODELS = ['gnsi-acctz', 'gnsi-authz', 'gnsi-certz', 'gnsi-credentialz', 'gnsi-pathz', 'keychain'].map(
  (name) => `openconfig-${name}`,
);
const OTHER_SERVICES = { gnoi: CALLS.gnoiTime, gribi: CALLS.gribiGet, p4rt: CALLS.p4rtCapabilities };

export function transportOf({ config }: Dut, service: GrpcServiceName): string {
  const { tls, ...address } = config.grpc[service];
  const security = !tls
    ? 'in plaintext'
    : `with ${tls.cert ? 'mutual ' : ''}TLS${tls.fingerprint ? ', pinned' : tls.verify === false ? ', unverified' : ''}`;
  return `${addressText(address)} answers ${security}`;
}

/** Throws if the device cannot be reached, or refuses the login. */
export async function examineGnmi(dut: Dut, name: string, findings: Findings): Promise<Diagnosis[]> {
  await requireAdmission(dut);
  const { lack } = dut.gnmi.dialect;
  if (lack) return [note('gNMI', `is not there, so what needs it is skipped: ${lack.cause}`, 'grpc')];
  const transport = `${transportOf(dut, 'gnmi')}, and takes the login`;
  if (!(await dut.gnmi.isReadable())) {
    const { refusal } = dut.gnmi.dialect.ways.config.Get;
    findings.target = await findTarget(dut, name);
    if (refusal && (findings.target !== undefined || isAboutTarget(refusal))) {
      const cure =
        findings.target === undefined ? 'to the name that the device wants' : `to ${findings.target}, which it takes`;
      return [problem('gNMI', `${transport}, but refuses each Get with ${refusal.summary}. Set grpc.target ${cure}`)];
    }
    const reading = await orSkip(dut.gnmi.read(CLOCK_LEAF));
    const detail = reading instanceof Skip ? `, so a row is skipped if ${reading.message}` : '';
    return [note('gNMI', `${transport}, but shows no OpenConfig state${detail}`, 'openconfig')];
  }
  const { vendor, model, software } = await identify(dut);
  return [
    ok('gNMI', transport),
    ok('device', [vendor, model, software].filter(Boolean).join(', ') || 'does not name itself'),
  ];
}

export async function examineClock(dut: Dut): Promise<Diagnosis[]> {
  const now = await orSkip(dut.clock.now());
  if (now instanceof Skip)
    return [note('clock', `is taken to be near this machine's, and a row is skipped if ${now.message}`)];
  const skewMs = Number(now) / 1e6 - Date.now();
  const text = `is ${inSeconds(Math.abs(skewMs))} ${skewMs > 0 ? 'ahead of' : 'behind'} this machine's`;
  const isTooFar = Math.abs(skewMs) > BACKDATING_MS / 2;
  return [
    isTooFar ? problem('clock', `${text}, so test certificates may not be valid there. Set it`) : ok('clock', text),
  ];
}

export async function examineModels(dut: Dut): Promise<Diagnosis[]> {
  if (dut.gnmi.dialect.lack) return [];
  const answer = await dut.gnmi.capabilities();
  if (answer instanceof RpcError) return [note('models', `are not known: ${answer.message}`)];
  const names = answer.supportedModels.map(({ name }) => name);
  // Some devices put a namespace before the name.
  const absent = MODELS.filter((model) => !names.some((name) => name.endsWith(model)));
  const text = `${names.length} are announced, under gNMI ${answer.gNMIVersion}`;
  // Turning OpenConfig on does not bring a model that the release lacks.
  const gap = names.some((name) => name.includes('openconfig-')) ? undefined : 'openconfig';
  return [absent.length === 0 ? ok('models', text) : note('models', `${text}, but not ${absent.join(', ')}`, gap)];
}

/** The services that journeys call only to see them accounted or authorized. */
export function otherServices({ profile }: Dut): (keyof typeof OTHER_SERVICES)[] {
  return (['gnoi', 'gribi', 'p4rt'] as const).filter(
    (name) => profile.accounting.grpc.includes(name) && !profile.lacks.includes(name),
  );
}

export async function examineOther(dut: Dut, service: keyof typeof OTHER_SERVICES): Promise<Diagnosis[]> {
  const code = await statusOfCall(dut, dut.connection(service), OTHER_SERVICES[service]);
  if (code === status.UNAUTHENTICATED)
    return [problem(service, `refuses the login. Check grpc.${service} in the testbed`)];
  return [
    code === status.UNIMPLEMENTED ? note(service, 'answers UNIMPLEMENTED') : ok(service, transportOf(dut, service)),
  ];
}
