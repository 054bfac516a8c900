import type { DescMessage, MessageInitShape, MessageShape } from '@bufbuild/protobuf';
import type { ClientContext } from '../clients/common/context.js';
import type { GnmiClient } from '../clients/gnmi/client.js';
import type { GrpcConnection, Method } from '../clients/grpc/connection.js';
import type { Profile } from '../platforms/schema.js';
import type { DutConfig, GrpcServiceName } from '../testbed/dut-config.js';
import type { DeviceSsh } from './ssh.js';

/** The plain ways to a device, on which the other parts of a `Dut` are built. */
export interface Reach extends ClientContext {
  readonly config: DutConfig;
  readonly profile: Profile;
  readonly gnmi: GnmiClient;
  readonly ssh: DeviceSsh;
  connection(service: GrpcServiceName): GrpcConnection;
  call<In extends DescMessage, Out extends DescMessage>(
    method: Method<In, Out>,
    request: MessageInitShape<In>,
  ): Promise<MessageShape<Out>>;
}
