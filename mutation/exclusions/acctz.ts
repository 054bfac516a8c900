import type { Exclusions } from './exclusion.js';

const unrequired = (why: string) => ({ kind: 'no requirement', why }) as const;

const OWN_LIMIT = unrequired("Where to cut is the router's own limit, and the flag stays truthful.");
const DEPTH = unrequired('No source limits the depth of the history.');
const FLAGGED = unrequired('A record that is flagged as truncated needs no payload.');
const STRANGER = unrequired('An untrusted certificate may be recorded under any of its names, or under none.');
const SECOND_REQUEST = unrequired('What becomes of a second request is OPEN (`acctz.service.legacy`).');
const REDACTS_LESS = unrequired('Redaction is a MAY, and this only changes which secrets are found.');
const IN_ITS_PLACE = unrequired('No source says what stands in the place of a redacted value.');
const SURPLUS = unrequired('No source limits the LOGIN and LOGOUT records of a connection.');
const AT_THE_EDGE = unrequired('No row covers the very time of the boot, or of the newest record that was discarded.');
const SECRET_COMMAND = unrequired('No source says how much of a command that names a secret is left out.');

const SECRET_NAME =
  '/(secret|password|passwd|passphrase|psk|community|token|key-?string|(secret|private|shared|auth|authentication|sec|new|cleartext|(cleartext|encrypted)-symmetric)[-_]?key)([-_]?(hashed|hash))?$/i';
/** Not the pattern without its anchor, which would also redact what is no secret. */
const OTHER_SECRET_NAMES = [
  SECRET_NAME.replace('key-?string', 'key-string'),
  SECRET_NAME.replace('[-_]?key', '[-_]key'),
  SECRET_NAME.replace('[-_]?key', '[^-_]?key'),
  SECRET_NAME.replace('[-_]?(hashed', '[-_](hashed'),
  SECRET_NAME.replace('[-_]?(hashed', '[^-_]?(hashed'),
  SECRET_NAME.replace('hash))?', 'hash))'),
];

export const ACCTZ: Exclusions = {
  'acctz/accountant.ts': [
    { code: '16 * 1024', ...OWN_LIMIT },
    {
      code: `backfill(count: number): void {
    const sessionInfo = {
      localAddress: '192.0.2.1',
      localPort: 22,
      remoteAddress: '198.51.100.7',
      remotePort: 50_000,
      ipProto: TCP,
      status: SessionStatus.OPERATION,
      user: { identity: 'earlier', role: 'operator' },
    };
    const serviceRequest: ServiceRequest = {
      case: 'cmdService',
      value: {
        serviceType: CmdServiceType.CLI,
        cmd: 'show',
        cmdArgs: ['version'],
        authz: { status: AuthzStatus.PERMIT },
      },
    };
    const newest = this.clock.now() - 60n * NANOS_PER_SECOND;
    const stamps = Array.from({ length: count }, (_, index) => newest - BigInt(count - index) * 1_000_000n);
    this.history.appendCopies(create(RecordResponseSchema, { sessionInfo, serviceRequest }), stamps);
  }`,
      kind: 'no requirement',
      why: 'It invents old records for `--backlog`, which record no action.',
    },
    {
      code: "certificate?.uris[0] ?? certificate?.commonName ?? ''",
      only: "certificate?.uris[0] ?? certificate?.commonName ?? ''",
      ...STRANGER,
    },
    {
      code: 'certificate?.uris[0] ?? certificate?.commonName',
      only: 'certificate?.uris[0] ?? certificate?.commonName',
      ...STRANGER,
    },
    {
      code: 'user.type === AuthnType.TLSCERT',
      becomes: 'false',
      kind: 'no requirement',
      why: 'Calls under a client certificate may be recorded as ONCE.',
    },
    { code: "channelId: '0'", kind: 'no requirement', why: '`acctz.session.channel-id` is OPEN.' },
    { code: 'if (isPerConnection)', becomes: 'true', ...SURPLUS },
    { code: 'this.loggedIn.has(connection)', becomes: 'false', ...SURPLUS },
    { code: "certificate?.commonName ?? '';", becomes: '"Stryker was here!"', ...STRANGER },
    {
      code: "{ case: 'grpcService', value: {} }",
      becomes: '{}',
      kind: 'no requirement',
      why: 'No RPC has shown which service a refused handshake was for, so no row asks for one.',
    },
    {
      code: "SessionStatus.LOGIN, { case: 'grpcService'",
      kind: 'no requirement',
      why: 'No RPC has shown which service a refused handshake was for, so no row asks for one.',
    },
  ],
  'acctz/counters.ts': [
    {
      code: `constructor(chassis: Chassis) {
    chassis.on('up', () => [this.sources, this.servers].forEach((counts) => counts.clear()));
  }`,
      kind: 'no requirement',
      why: 'No source says that a reboot clears the counters.',
    },
    { code: 'sessionInfo?.status', kind: 'equivalent', why: 'Every record has session_info.' },
    {
      code: "serviceRequest.case === 'grpcService'",
      becomes: 'true',
      kind: 'equivalent',
      why: 'A record that is not of a command is of an RPC.',
    },
    { code: "[service = '', type = '']", kind: 'equivalent', why: 'Every key has both words.' },
  ],
  'acctz/history.ts': [
    {
      code: `{
    chassis.on('up', () => this.discardAllBut(0));
  }`,
      kind: 'no requirement',
      why: '`acctz.history.reboot` is OPEN.',
    },
    {
      code: `{
    while (this.entries.size > count) {
      this.newestDiscarded = this.entries.get(this.oldest)?.stamp ?? this.newestDiscarded;
      this.entries.delete(this.oldest++);
    }
  }`,
      only: `{
    while (this.entries.size > count) {
      this.newestDiscarded = this.entries.get(this.oldest)?.stamp ?? this.newestDiscarded;
      this.entries.delete(this.oldest++);
    }
  }`,
      ...DEPTH,
    },
    { code: 'this.entries.size > count', becomes: 'false', ...DEPTH },
    {
      code: 'this.entries.get(this.oldest)?.stamp',
      kind: 'equivalent',
      why: 'A history that is not empty has its oldest entry.',
    },
    {
      code: '{ signal }',
      kind: 'no requirement',
      why: 'The reader of a call that is over only lingers until the next record.',
    },
    { code: 'since < this.chassis.bootTime', becomes: 'since <= this.chassis.bootTime', ...AT_THE_EDGE },
    { code: 'since < this.newestDiscarded', becomes: 'since <= this.newestDiscarded', ...AT_THE_EDGE },
    {
      code: 'this.oldest - 1',
      kind: 'no requirement',
      why: 'A reader that was overtaken loses two more records, and is told of the gap all the same.',
    },
  ],
  'acctz/recorded-content.ts': [
    { code: 'name.slice(0, MAX_COMMAND_CHARACTERS)', ...OWN_LIMIT },
    { code: 'room <= 0', becomes: 'room < 0', ...OWN_LIMIT },
    { code: 'arg.slice(0, room)', ...OWN_LIMIT },
    { code: 'room -= arg.length + 1', ...OWN_LIMIT },
    { code: 'packed.value.length <= maxBytes', becomes: 'packed.value.length < maxBytes', ...OWN_LIMIT },
    { code: 'packed.value.length <= maxBytes', becomes: 'true', ...OWN_LIMIT },
    {
      code: "{ case: 'stringVal', value: textOf(schema, redacted).slice(0, maxBytes) }",
      only: "{ case: 'stringVal', value: textOf(schema, redacted).slice(0, maxBytes) }",
      ...FLAGGED,
    },
    { code: "'stringVal'", ...FLAGGED },
    { code: 'room <= 0', becomes: 'false', ...OWN_LIMIT },
    {
      code: 'cmd !== name',
      becomes: 'false',
      kind: 'no requirement',
      why: 'No command that the router accepts has a name that is long enough to be cut.',
    },
  ],
  'acctz/redaction.ts': [
    { code: "'<removed>'", ...IN_ITS_PLACE },
    { code: "['plaintext', 'hash_value', 'private_key', 'raw_private_key']", ...REDACTS_LESS },
    ...OTHER_SECRET_NAMES.map((becomes) => ({ code: SECRET_NAME, becomes, ...REDACTS_LESS })),
    {
      code: `{
  const { message } = request;
  if (isMessage(message, SetRequestSchema)) {
    for (const update of [...message.update, ...message.replace, ...message.unionReplace])
      redactUpdate(update, message.prefix);
  }
  for (const field of request.fields.filter((candidate) => request.isSet(candidate))) {
    if (SECRET_FIELDS.has(field.name)) request.clear(field);
    else if (field.fieldKind === 'message') redactRequest(request.get(field));
    else if (field.fieldKind === 'list') {
      for (const item of request.get(field)) if (isReflectMessage(item)) redactRequest(item);
    }
  }
}`,
      becomes: '{}',
      ...REDACTS_LESS,
    },
    { code: 'isMessage(message, SetRequestSchema)', becomes: 'false', ...REDACTS_LESS },
    { code: '[...message.update, ...message.replace, ...message.unionReplace]', ...REDACTS_LESS },
    { code: '(candidate) => request.isSet(candidate)', ...REDACTS_LESS },
    { code: 'SECRET_FIELDS.has(field.name)', becomes: 'false', ...REDACTS_LESS },
    { code: "field.fieldKind === 'message'", becomes: 'false', ...REDACTS_LESS },
    { code: "'message'", ...REDACTS_LESS },
    { code: "field.fieldKind === 'list'", becomes: 'false', ...REDACTS_LESS },
    { code: "'list'", ...REDACTS_LESS },
    { code: 'isReflectMessage(item)', becomes: 'false', ...REDACTS_LESS },
    { code: '/([^?&=/]+)=[^&]*|[^?&=/]+/g', ...REDACTS_LESS },
    { code: 'slice(0, -1)', ...REDACTS_LESS },
    { code: '(word) => SECRET_NAME.test(word)', ...REDACTS_LESS },
    { code: 'at < 0', becomes: 'true', ...REDACTS_LESS },
    { code: 'at < 0', becomes: 'at <= 0', ...REDACTS_LESS },
    { code: "whole: string, name = ''", kind: 'equivalent', why: 'Neither default is the name of a secret.' },
    { code: '`${name}=${REMOVED}`', ...IN_ITS_PLACE },
    {
      code: `{
  // The deprecated field has bytes in any encoding.
  Reflect.deleteProperty(update, 'value');
  if (!update.val) return;
  const isSecret = [prefix, update.path].flatMap(namesIn).some((name) => SECRET_NAME.test(name));
  update.val.value = (isSecret ? undefined : redactedValue(update.val)) ?? { case: 'stringVal', value: REMOVED };
}`,
      only: `{
  // The deprecated field has bytes in any encoding.
  Reflect.deleteProperty(update, 'value');
  if (!update.val) return;
  const isSecret = [prefix, update.path].flatMap(namesIn).some((name) => SECRET_NAME.test(name));
  update.val.value = (isSecret ? undefined : redactedValue(update.val)) ?? { case: 'stringVal', value: REMOVED };
}`,
      ...REDACTS_LESS,
    },
    { code: "(update, 'value')", ...REDACTS_LESS },
    { code: '!update.val', becomes: 'true', ...REDACTS_LESS },
    { code: '[prefix, update.path]', ...REDACTS_LESS },
    { code: '.some((name) => SECRET_NAME.test(name))', ...REDACTS_LESS },
    { code: "{ case: 'stringVal', value: REMOVED }", ...IN_ITS_PLACE },
    {
      code: `function namesIn(path: Path | undefined): string[] {
  return path ? [...path.elem.map(({ name }) => name), ...path.element] : [];
}`,
      ...REDACTS_LESS,
    },
    { code: "'jsonVal'", ...REDACTS_LESS },
    { code: "'jsonIetfVal'", ...REDACTS_LESS },
    { code: "'asciiVal'", ...REDACTS_LESS },
    { code: "'anyVal'", ...REDACTS_LESS },
    {
      code: `case 'protoBytes':
      return undefined;`,
      ...REDACTS_LESS,
    },
    { code: '(name, member: unknown) => (SECRET_NAME.test(name) ? REMOVED : member)', ...IN_ITS_PLACE },
    { code: '[...text.matchAll(/("(?:[^"\\\\]|\\\\.)*")(\\s*:)?/g)]', becomes: '[]', ...REDACTS_LESS },
    {
      code: '[...text.matchAll(/("(?:[^"\\\\]|\\\\.)*")(\\s*:)?/g)]',
      becomes: '/("(?:[^"\\\\]|\\\\.)*")(\\s:)?/g',
      ...REDACTS_LESS,
    },
    { code: "[, name = '', colon]", kind: 'equivalent', why: 'The group is part of every match.' },
    { code: '(name) => SECRET_NAME.test(JSON.parse(name) as string)', ...REDACTS_LESS },
    {
      code: `catch {
    return undefined;
  }`,
      kind: 'equivalent',
      why: 'The function returns undefined either way.',
    },
    { code: 'shown.slice(0, at + 1)', becomes: 'shown', ...SECRET_COMMAND },
    { code: 'at + 1', ...SECRET_COMMAND },
    { code: '[prefix, update.path].flatMap(namesIn).some((name) => SECRET_NAME.test(name))', ...REDACTS_LESS },
    { code: '/.+/g', ...REDACTS_LESS },
    { code: '/("(?:[^"\\\\]|\\\\.)*")(\\s*:)?/g', becomes: '/("(?:[^"\\\\]|\\\\.)")(\\s*:)?/g', ...REDACTS_LESS },
    { code: "([, name = '', colon]) =>\n      colon ? name : []", becomes: '() => undefined', ...REDACTS_LESS },
  ],
  'acctz/service.ts': [
    {
      code: 'first.done',
      becomes: 'false',
      kind: 'no requirement',
      why: 'No source names the status of a stream that is closed without a request.',
    },
    {
      code: `async function discardRest(iterator: AsyncIterator<unknown>): Promise<void> {
  try {
    while (!(await iterator.next()).done);
  } catch {
    // The call is over, and its signal has told the reader of the history.
  }
}`,
      becomes: '{}',
      ...SECOND_REQUEST,
    },
    { code: '!(await iterator.next()).done', becomes: 'false', ...SECOND_REQUEST },
  ],
  'grpc/gate.ts': [
    {
      code: '!this.isOffered(call)',
      becomes: 'false',
      kind: 'no requirement',
      why: 'Which services a gRPC server offers is configuration outside gNSI.',
    },
    {
      code: 'request || !decision.permitted',
      becomes: 'true',
      kind: 'no requirement',
      why: 'A stream may have a record of its own beside those of its requests.',
    },
    {
      code: "String(password ?? '')",
      only: "''",
      kind: 'equivalent',
      why: 'No account has either text as its password.',
    },
    {
      code: "call.connection.certificate?.commonName ?? ''",
      only: "call.connection.certificate?.commonName ?? ''",
      kind: 'no requirement',
      why: "That a certificate is also held to the role of the account that it names is the router's own rule.",
    },
    {
      code: "call.connection.certificate?.commonName ?? ''",
      only: 'call.connection.certificate?.commonName',
      kind: 'equivalent',
      why: 'A caller of this type has a certificate.',
    },
    {
      code: "call.connection.certificate?.commonName ?? ''",
      only: "''",
      kind: 'equivalent',
      why: 'A certificate always has a common name here, if only an empty one.',
    },
    { code: "'a trusted certificate'", kind: 'no requirement', why: 'The detail of a PERMIT may hold anything.' },
    { code: 'count += 1', kind: 'equivalent', why: 'The count is only compared with zero.' },
    {
      code: `finally {
    if (count === 0) account();
  }`,
      kind: 'no requirement',
      why: 'A stream without a request needs no record, and any stream may have one more.',
    },
  ],
};
