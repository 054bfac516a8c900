import type { DescMessage, DescMethod, DescService, MessageInitShape, MessageShape } from '@bufbuild/protobuf';
import type { Metadata } from '@grpc/grpc-js';
import type { SocketEnds } from '../system/port.js';

export interface GrpcConnection {
  ends: SocketEnds;
  /** The name of the gRPC server that accepted it. */
  server: string;
  /** Present if the client sent a certificate that the router trusts. */
  certificate?: { commonName: string; subject: string; uris: string[]; dnsNames: string[] };
  closed: AbortSignal;
}

export interface Call {
  method: DescMethod;
  /** Such as /gnmi.gNMI/Get. */
  path: string;
  metadata: Metadata;
  connection: GrpcConnection;
  /** Who is calling, once the gate has found out. */
  user?: string;
  /** Accounts that the call was denied after the gate had let it through. */
  accountDenial?: (detail: string) => void;
  /** Aborts when the call is over, however it ended. */
  signal: AbortSignal;
  /** Sends the response headers ahead of the first message. */
  sendHeaders(): void;
}

type Handler<Kind, In, Out> = Kind extends 'unary'
  ? (request: In, call: Call) => Out | Promise<Out>
  : Kind extends 'server_streaming'
    ? (request: In, call: Call) => AsyncIterable<Out> | Iterable<Out>
    : (requests: AsyncIterable<In>, call: Call) => AsyncIterable<Out>;

/** A service's implementation. A method that it leaves out answers UNIMPLEMENTED. */
export type Handlers<Service extends DescService> = {
  [Name in keyof Service['method']]?: Service['method'][Name] extends {
    methodKind: infer Kind;
    input: infer In extends DescMessage;
    output: infer Out extends DescMessage;
  }
    ? Handler<Kind, MessageShape<In>, MessageInitShape<Out>>
    : never;
};

/** GNMI, GNOI, GNSI, GRIBI or P4RT, as both OpenConfig and acctz name them. */
export function serviceNameOf({ method }: Call): string {
  return familyOf(method.parent);
}

export function familyOf({ typeName }: DescService): string {
  const [root = ''] = typeName.split('.');
  return root === 'p4' ? 'P4RT' : root.toUpperCase();
}
