import type { IncomingHttpHeaders } from 'node:http2';
import type { Server } from '@grpc/grpc-js';
import { groupBy } from '../basics/group-by.js';

type StreamHandler = (interceptors: unknown, stream: unknown, headers: IncomingHttpHeaders) => void;

/**
 * Node joins the values of a repeated header with ", ", which one value may hold too, and grpc-js has no option to get
 * them apart. So this takes hold of its private handler, where Node's raw list still arrives.
 */
export function keepRepeatedHeaders(server: Server): void {
  const handle = (Reflect.get(server, '_streamHandler') as StreamHandler).bind(server);
  const handleRaw = (
    ...[interceptors, stream, headers, , raw]: [...Parameters<StreamHandler>, number, string[]]
  ): void => handle(interceptors, stream, { ...headers, ...repeatedIn(raw) });
  Reflect.set(server, '_streamHandler', handleRaw);
}

/** `raw` has names and values in turn. */
function repeatedIn(raw: readonly string[]): Record<string, string[]> {
  const fields = raw.flatMap((name, index) => (index % 2 === 0 ? { name, value: raw[index + 1] ?? '' } : []));
  return Object.fromEntries(
    [...groupBy(fields, ({ name }) => name)]
      .filter(([, group]) => group.length > 1)
      .map(([name, group]) => [name, group.map(({ value }) => value)]),
  );
}
