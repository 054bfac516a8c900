// Looks for a gNMI target that a device takes, once it has refused every read.
import { X509Certificate } from 'node:crypto';
import { status } from '@grpc/grpc-js';
import { Encoding, gNMI } from '../../proto/gen/gnmi/gnmi_pb.js';
import { namesOf } from '../clients/common/tls-advice.js';
import { wirePath } from '../clients/gnmi/client.js';
import { isAboutTarget } from '../clients/gnmi/dialect.js';
import { CONTROLS } from '../clients/gnmi/survey.js';
import { orRefusal, RpcError } from '../clients/grpc/errors.js';
import type { Dut } from '../dut/dut.js';

/** The one that SONiC has for OpenConfig. */
const WELL_KNOWN = 'OC-YANG';
const MOST_CANDIDATES = 8;

/** `name` is the DUT's. The device has answered Capabilities, so its certificate is known. */
export async function findTarget(dut: Dut, name: string): Promise<string | undefined> {
  const { refusal } = dut.gnmi.dialect.ways.config.Get;
  if (!refusal || refusal.isAboutAccess || dut.gnmiTarget !== undefined) return undefined;
  const connection = dut.connection('gnmi');
  const der = connection.serverCertificate;
  const names = [name, WELL_KNOWN, dut.config.grpc.gnmi.host, ...(der ? namesOf(new X509Certificate(der)) : [])];
  for (const target of [...new Set(names)].slice(0, MOST_CANDIDATES)) {
    const request = { prefix: { target }, path: [wirePath(CONTROLS.config)], encoding: Encoding.JSON_IETF };
    const answer = await orRefusal(connection.call(gNMI.method.get, request, undefined, 'size'));
    // Another refusal is about the encoding or the type, which a run goes round.
    const isTaken =
      !(answer instanceof RpcError) ||
      (isAboutTarget(refusal) && !isAboutTarget(answer) && answer.code !== status.NOT_FOUND);
    if (isTaken) return target;
  }
  return undefined;
}
