// Which gNSI services and RPCs are there.
import { status } from '@grpc/grpc-js';
import { Acctz, AcctzStream } from '../../proto/gen/gnsi/acctz_pb.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { orRefusal, RpcError } from '../clients/grpc/errors.js';
import type { Dut } from '../dut/dut.js';
import { compulsoryRpcs, serviceRows, type SurveyedService } from '../dut/services.js';
import { GNSI_SERVICES, type GnsiService } from '../judging/service-rows.js';
import type { Service } from '../platforms/schema.js';
import { timestampOf } from '../support/time.js';
import { Deadline } from '../support/waiting.js';
import { note, ok, problem, type Diagnosis } from './diagnosis.js';
import { transportOf } from './grpc.js';

/** Adds what the device lacks to `missing`. */
export async function examineGnsi(dut: Dut, missing: Service[]): Promise<Diagnosis[]> {
  const { lacks } = dut.profile;
  async function diagnose(name: GnsiService): Promise<Diagnosis> {
    if (lacks.includes(name)) return note(name, 'is declared to be lacking (profile.lacks)');
    if (await (name === 'acctz' ? servesAcctz(dut) : dut.services.isServed(name)))
      return name === 'acctz' ? ok(name, 'is served') : examineRpcs(dut, name);
    missing.push(name);
    const text =
      'answers UNIMPLEMENTED throughout, so the device cannot conform. Enable it, or add it to profile.lacks';
    return note(name, text, name);
  }

  const diagnoses: Diagnosis[] = [];
  for (const name of GNSI_SERVICES) diagnoses.push(await diagnose(name));
  const transport = transportOf(dut, 'gnsi');
  return [
    GNSI_SERVICES.every((name) => missing.includes(name) || lacks.includes(name))
      ? problem('gNSI', `${transport}, but gNSI is switched off there, or is on another port (grpc.gnsi)`)
      : ok('gNSI', transport),
    ...diagnoses,
  ];
}

async function examineRpcs(dut: Dut, service: SurveyedService): Promise<Diagnosis> {
  const absent: string[] = [];
  for (const method of compulsoryRpcs(service)) if (!(await dut.services.has(method))) absent.push(method.name);
  const { addProfile, deleteProfile } = Certz.method;
  const inference = `${addProfile.name} has no harmless request, and is inferred from ${deleteProfile.name} to be ${absent.includes(deleteProfile.name) ? 'missing' : 'there'}`;
  const rest = service === 'certz' ? `. ${inference}` : '';
  return absent.length === 0
    ? ok(service, `is served, with its compulsory RPCs${rest}`)
    : note(service, `lacks ${absent.join(', ')}, which fails ${serviceRows(service).rpcs.id}${rest}`);
}

/** A subscription may rightly stay silent. */
async function servesAcctz(dut: Dut): Promise<boolean> {
  for (const rpc of [AcctzStream.method.recordSubscribe, Acctz.method.recordSubscribe]) {
    const stream = dut.open(rpc);
    stream.send({ timestamp: timestampOf(0n) });
    if (rpc.methodKind === 'server_streaming') stream.halfClose();
    const answer = await orRefusal(stream.awaitNext(new Deadline(dut.deadlines.streamEnd)));
    stream.cancel();
    if (!(answer instanceof RpcError)) return true;
    if (answer.code !== status.UNIMPLEMENTED) throw answer;
  }
  return false;
}
