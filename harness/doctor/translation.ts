// Whether the device sees other addresses and ports than the suite does.
import ipaddr from 'ipaddr.js';
import { AcctzStream, type RecordResponse } from '../../proto/gen/gnsi/acctz_pb.js';
import type { SocketEnds } from '../clients/common/network.js';
import { orRefusal, RpcError } from '../clients/grpc/errors.js';
import { SILENT } from '../clients/grpc/stream.js';
import { LoginRefused } from '../clients/ssh/login-refused.js';
import type { Dut } from '../dut/dut.js';
import { CALLS, statusOfCall } from '../dut/harmless-calls.js';
import { SECOND, timestampOf } from '../support/time.js';
import { Deadline } from '../support/waiting.js';
import { note, ok, type Diagnosis } from './diagnosis.js';
import type { Findings } from './learnt.js';

const MOST_RECORDS = 2000;

interface Probe {
  username: string;
  ends: SocketEnds;
  isGrpc: boolean;
}

/** Compares a connection of each kind with the device's records of it. Undefined if those do not tell. */
async function seesTranslation(dut: Dut, usesSsh: boolean): Promise<boolean | undefined> {
  const since = (await dut.clock.estimate()) - 2n * SECOND;
  const probes = [await grpcProbe(dut), usesSsh ? await sshProbe(dut) : undefined].filter(
    (probe) => probe !== undefined,
  );
  const stream = dut.open(AcctzStream.method.recordSubscribe);
  stream.send({ timestamp: timestampOf(since) });
  stream.halfClose();

  const [recorded, matched] = [new Set<Probe>(), new Set<Probe>()];
  const deadline = new Deadline(Math.min(dut.deadlines.replay, dut.deadlines.streamEnd));
  for (let count = 0; count < MOST_RECORDS && matched.size < probes.length; count++) {
    const record = await orRefusal(stream.awaitNext(deadline));
    if (record === undefined || record === SILENT || record instanceof RpcError) break;
    for (const probe of probes.filter((each) => mayBeOf(record, each))) {
      recorded.add(probe);
      if (hasEnds(record, probe.ends)) matched.add(probe);
    }
  }
  stream.cancel();
  return recorded.size > 0 ? matched.size < recorded.size : undefined;
}

async function grpcProbe(dut: Dut): Promise<Probe | undefined> {
  const { login } = dut.config.grpc.gnsi;
  const connection = dut.connection('gnsi');
  await statusOfCall(dut, connection, CALLS.authzGet);
  return login && { username: login.username, ends: connection.ends, isGrpc: true };
}

async function sshProbe({ config: { sshLogin }, ssh, profile }: Dut): Promise<Probe | undefined> {
  const connection = sshLogin && (await ssh.tryLogIn(sshLogin));
  if (!sshLogin || !connection || connection instanceof LoginRefused) return undefined;
  const [command] = profile.cli.permitted;
  if (command && profile.accounting.exec) await connection.exec(command, 'size');
  await connection.close();
  return { username: sshLogin.username, ends: connection.ends, isGrpc: false };
}

function mayBeOf({ sessionInfo, serviceRequest }: RecordResponse, { username, isGrpc }: Probe): boolean {
  const isOfGrpc = serviceRequest.case === 'grpcService';
  return sessionInfo?.user?.identity === username && sessionInfo.remotePort !== 0 && isOfGrpc === isGrpc;
}

function hasEnds({ sessionInfo }: RecordResponse, { suite, device }: SocketEnds): boolean {
  const { remotePort, localPort = 0, remoteAddress = '' } = sessionInfo ?? {};
  const isElsewhere =
    ipaddr.isValid(remoteAddress) && ipaddr.process(remoteAddress).toString() !== ipaddr.process(suite.host).toString();
  return remotePort === suite.port && [0, device.port].includes(localPort) && !isElsewhere;
}

export async function examineAddresses(dut: Dut, usesSsh: boolean, findings: Findings): Promise<Diagnosis[]> {
  const isTranslated = await seesTranslation(dut, usesSsh);
  if (isTranslated === undefined) return [];
  if (!isTranslated) return [ok('addresses', "in the device's records are those that the suite sees")];
  findings.addressTranslation = true;
  const text =
    "in the device's records are not those that the suite sees. If NAT or a port forward lies between, set addressTranslation";
  return [note('addresses', text)];
}
