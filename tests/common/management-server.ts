import type { Dut, GrpcServiceName } from '../../harness/kit/device.js';
import { childAt, keysOf, type Tree } from '../../harness/kit/gnmi.js';
import { orSkip, Skip } from '../../harness/kit/journey.js';

export const NO_MANAGEMENT_NAME = 'the name of the management server is not known (profile.certz.management.name)';

/** The entry of /system/grpc-servers that serves this to the suite, if that can be told. */
export function managementServerName(dut: Dut, service: GrpcServiceName = 'gnsi'): Promise<string | undefined> {
  const { management, servers: spares } = dut.profile.certz;
  const { port } = dut.config.grpc[service];
  return dut.memory.once(`the server on port ${port}`, async () => {
    if (management && management.name !== undefined) return management.name;
    const reading = await orSkip(dut.gnmi.read('/system/grpc-servers/grpc-server'));
    const entries = reading instanceof Skip || !Array.isArray(reading.value) ? [] : reading.value;
    const own = entries.filter((entry) => !spares.some(({ name }) => name === childAt(entry, 'name')));
    const hasPort = (entry: Tree): boolean =>
      ['state', 'config'].some((kind) => childAt(entry, kind, 'port') === `${port}`);
    const [name, ...others] = keysOf(own.some(hasPort) ? own.filter(hasPort) : own, 'name');
    return others.length === 0 ? name : undefined;
  });
}
