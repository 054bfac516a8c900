// What can be learnt over gRPC without changing anything.
import { status } from '@grpc/grpc-js';
import { gNMI } from '../../proto/gen/gnmi/gnmi_pb.js';
import { Acctz, AcctzStream } from '../../proto/gen/gnsi/acctz_pb.js';
import { orRefusal, RpcError } from '../clients/grpc/errors.js';
import { addressText } from '../clients/network.js';
import { requireAdmission } from '../dut/admission.js';
import { CLOCK_LEAF } from '../dut/clock.js';
import type { Dut } from '../dut/dut.js';
import { CALLS, statusOfCall } from '../dut/harmless-calls.js';
import { identify } from '../dut/identity.js';
import { missingServices } from '../dut/services.js';
import { orSkip } from '../journey/acceptance.js';
import { BACKDATING_MS } from '../pki/x509.js';
import type { Service } from '../platforms/schema.js';
import { Skip } from '../support/errors.js';
import { timestampOf } from '../support/time.js';
import { Deadline, inSeconds } from '../support/waiting.js';
import type { GrpcServiceName } from '../testbed/dut-config.js';
import { note, ok, problem, type Diagnosis } from './diagnosis.js';

const MODELS = ['gnsi-acctz', 'gnsi-authz', 'gnsi-certz', 'gnsi-credentialz', 'gnsi-pathz', 'keychain'].map(
  (name) => `openconfig-${name}`,
);
const OTHER_SERVICES = { gnoi: CALLS.gnoiTime, gribi: CALLS.gribiGet, p4rt: CALLS.p4rtCapabilities };

function transportOf({ config }: Dut, service: GrpcServiceName): string {
  const { tls, ...address } = config.grpc[service];
  const security = !tls
    ? 'in plaintext'
    : `with ${tls.cert ? 'mutual ' : ''}TLS${tls.verify === false ? ', unverified' : ''}`;
  return `${addressText(address)} answers ${security}`;
}

/** Throws if the device cannot be reached, or refuses the login. */
export async function examineGnmi(dut: Dut): Promise<Diagnosis[]> {
  await requireAdmission(dut);
  const reading = await orSkip(dut.gnmi.read(CLOCK_LEAF));
  if (reading instanceof Skip)
    return [note('gNMI', `shows no state, so a journey is skipped if ${reading.message}`, 'openconfig')];
  const { value } = reading;
  const { vendor, model, software } = await identify(dut);
  return [
    ok('gNMI', `${transportOf(dut, 'gnmi')}, and takes the login`),
    value === undefined
      ? note('OpenConfig', `${CLOCK_LEAF} is not served. Is OpenConfig switched on?`, 'openconfig')
      : ok('device', [vendor, model, software].filter(Boolean).join(', ') || 'does not name itself'),
  ];
}

export async function examineClock(dut: Dut): Promise<Diagnosis[]> {
  const skewMs = Number(await dut.clock.now()) / 1e6 - Date.now();
  const text = `is ${inSeconds(Math.abs(skewMs))} ${skewMs > 0 ? 'ahead of' : 'behind'} this machine's`;
  const isTooFar = Math.abs(skewMs) > BACKDATING_MS / 2;
  return [
    isTooFar ? problem('clock', `${text}, so test certificates may not be valid there. Set it`) : ok('clock', text),
  ];
}

export async function examineModels(dut: Dut): Promise<Diagnosis[]> {
  const answer = await orRefusal(dut.call(gNMI.method.capabilities, {}));
  if (answer instanceof RpcError) return [note('models', `are not known: ${answer.message}`)];
  const names = answer.supportedModels.map(({ name }) => name);
  // Some devices put a namespace before the name.
  const absent = MODELS.filter((model) => !names.some((name) => name.endsWith(model)));
  const text = `${names.length} are announced, under gNMI ${answer.gNMIVersion}`;
  return [
    absent.length === 0 ? ok('models', text) : note('models', `${text}, but not ${absent.join(', ')}`, 'openconfig'),
  ];
}

/** Adds what the device lacks to `missing`. */
export async function examineGnsi(dut: Dut, missing: Service[]): Promise<Diagnosis[]> {
  const services = ['authz', 'certz', 'credentialz', 'pathz'] as const;
  missing.push(...(await missingServices(dut, services)));
  const hasAcctz = !dut.profile.lacks.includes('acctz') && (await servesAcctz(dut));
  const isOff = !hasAcctz && services.every((name) => missing.includes(name) || dut.profile.lacks.includes(name));
  const diagnose = (name: 'acctz' | (typeof services)[number]): Diagnosis => {
    if (dut.profile.lacks.includes(name)) return note(name, 'is declared to be lacking (profile.lacks)');
    if (name === 'acctz' && !hasAcctz)
      return problem(
        name,
        'answers UNIMPLEMENTED, which misses acctz.service.available. Enable it, or add it to profile.lacks',
        name,
      );
    return missing.includes(name)
      ? note(name, 'answers UNIMPLEMENTED, so its journeys are skipped', name)
      : ok(name, 'is served');
  };
  const transport = transportOf(dut, 'gnsi');
  return [
    isOff
      ? problem('gNSI', `${transport}, but gNSI is switched off there, or is on another port (grpc.gnsi)`)
      : ok('gNSI', transport),
    ...(['acctz', ...services] as const).map(diagnose),
  ];
}

/** A subscription may rightly stay silent. */
async function servesAcctz(dut: Dut): Promise<boolean> {
  for (const rpc of [AcctzStream.method.recordSubscribe, Acctz.method.recordSubscribe]) {
    const stream = dut.open(rpc);
    stream.send({ timestamp: timestampOf(0n) });
    if (rpc.methodKind === 'server_streaming') stream.halfClose();
    const answer = await orRefusal(stream.listen(new Deadline(dut.deadlines.streamEnd)));
    stream.cancel();
    if (!(answer instanceof RpcError)) return true;
    if (answer.code !== status.UNIMPLEMENTED) throw answer;
  }
  return false;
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
    code === status.UNIMPLEMENTED
      ? note(service, 'answers UNIMPLEMENTED', 'grpc')
      : ok(service, transportOf(dut, service)),
  ];
}
