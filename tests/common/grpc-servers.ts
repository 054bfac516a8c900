import type { Dut } from '../../harness/kit/device.js';
import { escapeKey, keysOf } from '../../harness/kit/gnmi.js';

export function serverPath(name: string): string {
  return `/system/grpc-servers/grpc-server[name=${escapeKey(name)}]`;
}

export async function serverNames({ gnmi }: Dut): Promise<string[]> {
  return keysOf((await gnmi.read('/system/grpc-servers/grpc-server')).value, 'name');
}
