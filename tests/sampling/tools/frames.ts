// Untagged Ethernet with IP and UDP, and a marker right behind the UDP header.
import { randomBytes } from 'node:crypto';
import ipaddr from 'ipaddr.js';
import { bitsOf } from './decoding.js';

export const ETHERNET_BYTES = 14;
/** Behind the marker in both versions, so that a filter can select on it. */
export const TAG_OFFSET = 78;

const MARKER_BYTES = 12;
const UDP = 17;
const DISCARD_PORT = 9;
const ADDRESSES = { 4: ['192.0.2.1', '198.51.100.1'], 6: ['2001:db8::1', '2001:db8:1::1'] };

export interface Frame {
  bytes: Buffer;
  markerBits: string;
  markerOffset: number;
}

export interface FrameShape {
  length: number;
  version?: 4 | 6;
  tag?: number;
}

function uint16(...values: number[]): Buffer {
  return Buffer.from(values.flatMap((value) => [value >> 8, value & 0xff]));
}

/** RFC 1071. */
function checksum(bytes: Buffer): number {
  const sum = bytes.reduce((total, byte, index) => total + (index % 2 === 0 ? byte << 8 : byte), 0);
  return 0xffff - (sum % 0xffff || 0xffff) || 0xffff;
}

export function newFrame({ length, version = 4, tag = 0 }: FrameShape, destinationMac = '02:00:00:00:00:02'): Frame {
  const addresses = Buffer.from(ADDRESSES[version].flatMap((address) => ipaddr.parse(address).toByteArray()));
  const markerOffset = ETHERNET_BYTES + (version === 4 ? 20 : 40) + 8;
  const marker = randomBytes(MARKER_BYTES);
  const data = Buffer.concat([marker, Buffer.alloc(length - markerOffset - MARKER_BYTES, tag)]);

  const udp = Buffer.concat([uint16(DISCARD_PORT, DISCARD_PORT, 8 + data.length, 0), data]);
  udp.writeUInt16BE(checksum(Buffer.concat([addresses, uint16(UDP, udp.length), udp])), 6);
  const ip = Buffer.concat([
    version === 4
      ? uint16(0x4500, 20 + udp.length, 0, 0, (64 << 8) + UDP, 0)
      : uint16(0x6000, 0, udp.length, (UDP << 8) + 64),
    addresses,
  ]);
  if (version === 4) ip.writeUInt16BE(checksum(ip), 10);
  const ethernet = Buffer.from(
    `${destinationMac.replace(/[:.-]/g, '')}020000000001${version === 4 ? '0800' : '86dd'}`,
    'hex',
  );
  return { bytes: Buffer.concat([ethernet, ip, udp]), markerBits: bitsOf(marker), markerOffset };
}
