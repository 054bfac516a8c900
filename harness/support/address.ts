import { isIPv6 } from 'node:net';

export interface Address {
  host: string;
  port: number;
}

export function addressText({ host, port }: Address): string {
  return `${isIPv6(host) ? `[${host}]` : host}:${port}`;
}
