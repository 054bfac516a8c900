import { escapeKey } from '../../harness/clients/gnmi/path.js';
import { keysOf } from '../../harness/clients/gnmi/values.js';
import type { Dut } from '../../harness/dut/dut.js';

export function serverPath(name: string): string {
  return `/system/grpc-servers/grpc-server[name=${escapeKey(name)}]`;
}

export async function serverNames({ gnmi }: Dut): Promise<string[]> {
  return keysOf((await gnmi.read('/system/grpc-servers/grpc-server')).value, 'name');
}
