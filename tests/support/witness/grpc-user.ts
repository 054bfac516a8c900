// Somebody else's gRPC client: plain grpc-js, with none of the suite's retries.
import { create, fromBinary, toBinary, type DescMethod, type Message } from '@bufbuild/protobuf';
import { Client, credentials, Metadata, status, type ServiceError } from '@grpc/grpc-js';
import { Encoding, gNMI, SubscriptionMode } from '../../../proto/gen/gnmi/gnmi_pb.js';
import { System } from '../../../proto/gen/gnoi/system_pb.js';
import type { TlsIdentity } from '../../../router/pki/factory-certificates.js';
import { PATIENCE } from '../workspace.js';

export interface GrpcAccess {
  port: number;
  ca: string;
  client?: TlsIdentity;
  password: string;
}

/** One connection. A call resolves to the name of its status. */
export class GrpcUser {
  private readonly client: Client;

  constructor(private readonly access: GrpcAccess) {
    const { port, ca, client } = access;
    const pem = (text: string | undefined) => (text === undefined ? null : Buffer.from(text));
    this.client = new Client(`127.0.0.1:${port}`, credentials.createSsl(pem(ca), pem(client?.key), pem(client?.cert)), {
      'grpc.use_local_subchannel_pool': 1,
      'grpc.enable_http_proxy': 0,
      'grpc.enable_retries': 0,
      // An address is no legal server name. The certificate has both.
      'grpc.ssl_target_name_override': 'localhost',
    });
  }

  get(username: string, path: string) {
    return this.call(username, gNMI.method.get, { path: [wirePath(path)], encoding: Encoding.PROTO });
  }

  time(username: string) {
    return this.call(username, System.method.time, {});
  }

  /** Resolves with the first answer. */
  subscribe(username: string, path: string, onEnd: (status: string) => void) {
    const method = gNMI.method.subscribe;
    const stream = this.client.makeBidiStreamRequest(...wireOf(method), this.loginOf(username));
    const subscription = [{ path: wirePath(path), mode: SubscriptionMode.SAMPLE, sampleInterval: 1_000_000_000n }];
    stream.write(create(method.input, { request: { case: 'subscribe', value: { subscription } } }));
    stream.on('error', () => undefined).on('status', ({ code }: { code: status }) => onEnd(status[code]));
    return new Promise((resolve) => stream.on('data', resolve).on('status', resolve));
  }

  close() {
    this.client.close();
  }

  private call(username: string, method: DescMethod, request: Record<string, unknown>) {
    return new Promise<string>((resolve) => {
      const done = (error: ServiceError | null) => resolve(status[error?.code ?? status.OK]);
      const options = { deadline: Date.now() + PATIENCE.timeout };
      this.client.makeUnaryRequest(
        ...wireOf(method),
        create(method.input, request),
        this.loginOf(username),
        options,
        done,
      );
    });
  }

  private loginOf(username: string) {
    const metadata = new Metadata();
    metadata.set('username', username);
    metadata.set('password', this.access.password);
    return metadata;
  }
}

function wirePath(path: string) {
  return { elem: path.split('/').map((name) => ({ name })) };
}

function wireOf({ parent, name, input, output }: DescMethod) {
  return [
    `/${parent.typeName}/${name}`,
    (request: Message) => Buffer.from(toBinary(input, request)),
    (bytes: Buffer) => fromBinary(output, bytes),
  ] as const;
}
