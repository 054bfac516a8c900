import type { Duplex } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { ConnectionError } from '../../support/errors.js';
import { withoutXmlSecrets } from '../../support/named-secrets.js';
import { whileWaiting } from '../../support/notices.js';
import { inSeconds } from '../../support/time.js';
import { Deadline, Doorbell } from '../../support/waiting.js';
import type { ClientContext } from '../common/context.js';
import { MAX_NOTED_BYTES, sizeNote, type ExchangeEvent } from '../common/exchange.js';
import { lateWritesOf } from '../common/late-writes.js';
import { Deframer, framed } from './framing.js';
import { Refusal } from './refusal.js';
import { BASE, Xml, xmlOf, type XmlTree } from './xml.js';

const VERSIONS = ['urn:ietf:params:netconf:base:1.0', 'urn:ietf:params:netconf:base:1.1'] as const;

/** The messages of one NETCONF session, one request at a time. */
export class NetconfSession {
  capabilities: string[] = [];
  private readonly deframer = new Deframer();
  private readonly bell = new Doorbell();
  private failure: Error | undefined;
  private isChunked = false;
  private lastId = 0;

  static async open(stream: Duplex, label: string, context: ClientContext): Promise<NetconfSession> {
    const session = new NetconfSession(stream, label, context);
    session.send(xmlOf({ hello: { '@xmlns': BASE, capabilities: { capability: VERSIONS } } }));
    session.capabilities = (await session.receive(new Deadline(context.deadlines.rpc))).texts(
      'capabilities',
      'capability',
    );
    if (!VERSIONS.some((uri) => session.capabilities.includes(uri)))
      throw new ConnectionError(`${label}: the hello names no known version`);
    session.isChunked = session.capabilities.includes(VERSIONS[1]);
    // netconfd loses a request that arrives together with the hello, and nothing tells when it has read that.
    await delay(context.deadlines.quiet, undefined, { signal: context.signal });
    return session;
  }

  private constructor(
    private readonly stream: Duplex,
    private readonly label: string,
    private readonly context: ClientContext,
  ) {
    stream.on('data', (bytes: Buffer) => {
      try {
        this.deframer.push(bytes);
      } catch (error) {
        this.fail(error as Error);
      }
      this.bell.ring();
    });
    for (const event of ['error', 'close'])
      stream.on(event, () => this.fail(new ConnectionError(`${label}: the device ended the session`)));
  }

  get isOpen(): boolean {
    return this.failure === undefined;
  }

  /** Such as "candidate". */
  can(capability: string): boolean {
    return this.capabilities.some((uri) => uri.startsWith(`urn:ietf:params:netconf:capability:${capability}:`));
  }

  /** Resolves to the rpc-reply. Throws a Refusal for an rpc-error. */
  async rpc(request: XmlTree, withinMs = this.context.deadlines.rpc): Promise<Xml> {
    const id = `${++this.lastId}`;
    this.send(xmlOf({ rpc: { '@xmlns': BASE, '@xmlns:nc': BASE, '@message-id': id, ...request } }));
    const deadline = new Deadline(withinMs);
    for (;;) {
      const reply = await this.receive(deadline);
      // A notification, or the reply to a request that has timed out.
      if (reply.name !== 'rpc-reply' || (reply.messageId ?? id) !== id) continue;
      const errors = reply
        .descendants()
        .filter(
          (node) => node.name === 'rpc-error' && node.namespace === BASE && node.text('error-severity') !== 'warning',
        );
      if (errors.length > 0) throw new Refusal(Object.keys(request).join(), errors);
      return reply;
    }
  }

  /** `unanswered` names a request that the device may yet carry out. */
  end(unanswered = ''): void {
    lateWritesOf(this.context).noteUnanswered(this.context, `/${unanswered}`);
    this.fail(new ConnectionError(`${this.label}: the session was given up`));
  }

  private send(message: string): void {
    this.note('sent', message);
    if (this.stream.writable) this.stream.write(framed(message, this.isChunked));
  }

  private receive(deadline: Deadline): Promise<Xml> {
    const wait = { what: `an answer over ${this.label}`, ms: deadline.remainingMs, signal: this.context.signal };
    return whileWaiting(wait, this.nextMessage(deadline));
  }

  private async nextMessage(deadline: Deadline): Promise<Xml> {
    while (!deadline.hasPassed) {
      this.context.signal.throwIfAborted();
      const message = this.deframer.next(this.isChunked);
      if (message !== undefined) {
        this.note('received', message);
        return Xml.parse(message);
      }
      if (this.failure) throw this.failure;
      await this.bell.wait(deadline);
    }
    throw new ConnectionError(`${this.label}: timed out: the device did not answer within ${inSeconds(deadline.ms)}`);
  }

  private fail(error: Error): void {
    this.failure ??= error;
    this.stream.destroy();
    this.bell.ring();
  }

  private note(direction: ExchangeEvent['direction'], message: string): void {
    const text = message.length > MAX_NOTED_BYTES ? sizeNote(message.length) : () => withoutXmlSecrets(message);
    this.context.exchange.note(direction, this.label, text);
  }
}
