// The opening of an SSH connection, which is in the clear (RFC 4253). ssh2 shows only what was agreed, not what was offered.
import { readStrings } from '../../pki/ssh-wire.js';

export const MAX_OPENING_BYTES = 256 * 1024;
export const MESSAGES = { disconnect: 1, ignore: 2, debug: 4, kexinit: 20, kexStart: 30, kexReply: 31 };

export interface Offer {
  keyExchange: string[];
  hostKey: string[];
  /** Client to server, then server to client. */
  encryption: [string[], string[]];
  mac: [string[], string[]];
}

/** Takes what a server sends first apart. */
export class OpeningReader {
  /** Such as SSH-2.0-OpenSSH_9.8, once it has come. */
  identification: string | undefined;
  private received = Buffer.alloc(0);

  push(bytes: Buffer): void {
    this.received = Buffer.concat([this.received, bytes]);
    const line = this.identification === undefined && /(?:^|\n)(SSH-[^\n]*)\n/.exec(this.received.toString('latin1'));
    if (!line) return;
    this.identification = line[1]?.trim();
    this.received = this.received.subarray(line.index + line[0].length);
  }

  /** What a server has said in place of its identification. */
  get excuse(): string {
    return this.identification === undefined ? this.received.toString('latin1', 0, 120).trim() : '';
  }

  /** The next one that matters, if it is there. */
  takePayload(): Buffer | undefined {
    while (this.identification !== undefined && this.received.length >= 5) {
      const end = 4 + this.received.readUInt32BE();
      if (this.received.length < end) break;
      const payload = this.received.subarray(5, Math.max(5, end - (this.received[4] ?? 0)));
      this.received = this.received.subarray(end);
      if (payload[0] !== MESSAGES.ignore && payload[0] !== MESSAGES.debug) return payload;
    }
    return undefined;
  }
}

/** Undefined unless it is a KEXINIT that can be read. */
export function offerIn(payload: Buffer | undefined): Offer | undefined {
  if (payload?.[0] !== MESSAGES.kexinit) return undefined;
  try {
    const lists = readStrings(payload.subarray(17), 10).parts.map((part) => part.toString().split(',').filter(Boolean));
    const list = (index: number): string[] => lists[index] ?? [];
    return { keyExchange: list(0), hostKey: list(1), encryption: [list(2), list(3)], mac: [list(4), list(5)] };
  } catch {
    return undefined;
  }
}
