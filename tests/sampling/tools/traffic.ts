// Test frames on their way to the device, and its samples on their way back.
import { execFile } from 'node:child_process';
import { createSocket, type Socket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import { setImmediate as yieldToSockets } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Deadline, Doorbell, whileWaiting } from '../../../harness/kit/basics.js';
import type { Dut } from '../../../harness/kit/device.js';
import { CannotJudge, messageOf, NotTried } from '../../../harness/kit/journey.js';
import { bitsOf } from './decoding.js';
import { newFrame, type Frame, type FrameShape } from './frames.js';

const MAX_DATAGRAMS = 20_000;

export interface Datagram {
  bytes: Buffer;
  sourcePort: number;
  arrivedAtMs: number;
}

export interface Sample extends Datagram {
  frame: Frame;
}

type Settings = NonNullable<Dut['config']['sampling']>;

export class Traffic {
  /** All since the last `send`, whatever they are samples of. */
  datagrams: Datagram[] = [];
  private readonly bell = new Doorbell();

  /** Opens the socket that samplers send to. */
  static async open(dut: Dut): Promise<Traffic> {
    const settings = samplingSettings(dut);
    const { collector, listen = collector, port = 0 } = settings;
    const socket = createSocket({
      type: isIPv6(listen) ? 'udp6' : 'udp4',
      signal: dut.signal,
      recvBufferSize: 2 ** 20,
    });
    await once(socket.bind(port, listen), 'listening').catch((error: unknown) => {
      throw new CannotJudge(
        `cannot listen for samples (${messageOf(error)}). Check sampling.collector, listen and port`,
      );
    });
    return new Traffic(dut, settings, socket);
  }

  private constructor(
    private readonly dut: Dut,
    readonly settings: Settings,
    private readonly socket: Socket,
  ) {
    socket
      .on('error', () => undefined)
      .on('message', (bytes, { port }) => {
        if (this.datagrams.length < MAX_DATAGRAMS)
          this.datagrams.push({ bytes, sourcePort: port, arrivedAtMs: performance.now() });
        this.bell.ring();
      });
  }

  get destination(): { 'destination-ip': string; 'destination-port': number } {
    return { 'destination-ip': this.settings.collector, 'destination-port': this.socket.address().port };
  }

  /** Resolves to the samples of these frames, once there are `enough` or the stream has fallen silent. */
  async send(shapes: readonly FrameShape[], enough = shapes.length): Promise<Sample[]> {
    const frames = shapes.map((shape) => newFrame(shape, this.settings.destinationMac));
    this.datagrams = [];
    await this.inject(frames.map(({ bytes }) => bytes));

    const samples: Sample[] = [];
    let seen = 0;
    for (let silence = this.silence(); samples.length < enough && !silence.hasPassed;) {
      const wait = { what: 'samples', ms: silence.remainingMs, signal: this.dut.signal };
      if (seen === this.datagrams.length) await whileWaiting(wait, this.bell.wait(silence));
      for (const datagram of this.datagrams.slice(seen)) {
        seen += 1;
        // At any bit, so that a wrong format is not mistaken for other traffic.
        const bits = bitsOf(datagram.bytes);
        const frame = frames.find(({ markerBits }) => bits.includes(markerBits));
        if (!frame) continue;
        samples.push({ ...datagram, frame });
        silence = this.silence();
      }
    }
    const summary = `${frames.length} frames gave ${seen} datagrams, of which ${samples.length} are their samples`;
    this.dut.exchange.note(
      'received',
      'UDP',
      () => `${summary}. The first: ${this.datagrams[0]?.bytes.toString('hex') ?? 'none'}`,
    );
    return samples;
  }

  private silence(): Deadline {
    return new Deadline(this.dut.deadlines.samples);
  }

  private async inject(frames: readonly Buffer[]): Promise<void> {
    const { udp, command: [program = '', ...args] = [] } = this.settings;
    const { signal, deadlines, config } = this.dut;
    try {
      if (udp) {
        const { address, family } = await lookup(udp.host ?? config.ssh.host);
        const socket = createSocket({ type: family === 6 ? 'udp6' : 'udp4', signal });
        for (const frame of frames) {
          await promisify<Buffer, number, string, number>(socket.send.bind(socket))(frame, udp.port, address);
          await yieldToSockets();
        }
        socket.close();
      } else {
        const running = promisify(execFile)(program, args, { signal, timeout: deadlines.prompt });
        running.child.stdin
          ?.on('error', () => undefined)
          .end(frames.map((frame) => `${frame.toString('hex')}\n`).join(''));
        await running;
      }
    } catch (error) {
      throw new CannotJudge(`test frames could not be sent: ${messageOf(error)}`);
    }
  }
}

export function samplingSettings({ config }: Dut): Settings {
  if (!config.sampling) throw new NotTried('the testbed names no address for samples (sampling.collector)');
  return config.sampling;
}

export function requireSource({ udp, command }: Settings): void {
  if (!udp && !command)
    throw new NotTried('the testbed says not how test frames reach the device (sampling.udp or sampling.command)');
}
