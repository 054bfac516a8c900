// What devices leave out of gNMI. None of it is a fault of their gNSI.
import { status } from '@grpc/grpc-js';
import {
  Encoding,
  GetRequest_DataType as DataType,
  gNMI,
  type GetRequest,
  type TypedValue,
} from '../../proto/gen/gnmi/gnmi_pb.js';
import { StatusError } from '../basics/status-error.js';
import { pathText } from '../datastore/path.js';
import { ENCODINGS, joinPath } from '../gnmi/encoding.js';
import type { NotificationInit } from '../gnmi/service.js';
import { withoutRpcs } from '../seams/calls.js';
import { wrap, type Modification } from '../seams/wrap.js';
import type { Variation } from './variation.js';

const JOURNEYS = ['certz-x12', 'keychain-2'];
const NO_JSON_IETF = { 'keychain.json.integers': 'skip', 'keychain.json.identityref': 'skip' } as const;
/** It asks for NOT_FOUND from a Get. */
const ERROR_CODES = 'keychain.error.codes';

function dialect(name: string, description: string, rest: Partial<Variation>, ...parts: Modification[]): Variation {
  return {
    name: `gnmi-dialect:${name}`,
    description,
    journeys: JOURNEYS,
    // Together they could leave no way to read.
    excludes: ['gnmi-dialect:*'],
    ...rest,
    apply: (router) => parts.forEach((part) => part(router)),
  };
}

function refuseGet(code: status, isRefused: (request: GetRequest) => boolean): Modification {
  return ({ gnmi }) =>
    wrap(gnmi, 'get', (get, request, call) => {
      if (isRefused(request)) throw new StatusError(code, 'this Get cannot be served');
      return get(request, call);
    });
}

function sayNoData(answer: (request: GetRequest) => NotificationInit): Modification {
  return ({ gnmi }) =>
    wrap(gnmi, 'get', (get, request, call) => {
      try {
        return get(request, call);
      } catch (error) {
        const isNoData = error instanceof StatusError && [status.NOT_FOUND, status.UNIMPLEMENTED].includes(error.code);
        if (!isNoData) throw error;
        return { notification: [answer(request)] };
      }
    });
}

function sayNoDataWith(json: string): Modification {
  return sayNoData(({ path: [path] }) => ({
    update: [{ path, val: { value: { case: 'jsonIetfVal', value: Buffer.from(json) } } }],
  }));
}

const onlyJson: Modification = ({ gnmi }) => {
  const require = (isJson: boolean): void => {
    if (!isJson) throw new StatusError(status.UNIMPLEMENTED, 'the encoding must be JSON');
  };
  const isJson = ({ val }: { val?: TypedValue }): boolean => val?.value.case === 'jsonVal';
  wrap(gnmi, 'capabilities', (capabilities) => ({ ...capabilities(), supportedEncodings: [Encoding.JSON] }));
  wrap(gnmi, 'get', (get, request, call) => {
    require(request.encoding === Encoding.JSON);
    return get(request, call);
  });
  wrap(gnmi, 'set', (set, request, call) => {
    require([...request.update, ...request.replace].every(isJson));
    return set(request, call);
  });
  wrap(gnmi, 'subscribe', (subscribe, requests, call) => {
    async function* checked(): typeof requests {
      for await (const message of requests) {
        require(message.request.case !== 'subscribe' || message.request.value.encoding === Encoding.JSON);
        yield message;
      }
    }
    return subscribe(checked(), call);
  });
};

const announceEveryEncoding: Modification = ({ gnmi }) =>
  wrap(gnmi, 'capabilities', (capabilities) => ({ ...capabilities(), supportedEncodings: ENCODINGS }));

const withoutSubscribe = withoutRpcs(gNMI.method.subscribe);
const WARNS = { concedes: { [ERROR_CODES]: 'warn' } } as const;
const WITHOUT_GET = {
  concedes: { [ERROR_CODES]: 'skip', 'keychain.secret.not-echoed': 'skip', ...NO_JSON_IETF },
} as const;

export const GNMI_DIALECTS: Variation[] = [
  dialect(
    'get-config-only',
    'Get takes only the type CONFIG',
    { journeys: [...JOURNEYS, 'pathz-2', 'pathz-x10'] },
    refuseGet(status.INVALID_ARGUMENT, ({ type }) => type !== DataType.CONFIG),
  ),
  dialect(
    'get-all-only',
    'Get takes only the type ALL',
    {},
    refuseGet(status.UNIMPLEMENTED, ({ type }) => type !== DataType.ALL),
  ),
  dialect(
    'get-by-type',
    'Get takes every type but ALL, and there is no Subscribe',
    {},
    refuseGet(status.UNIMPLEMENTED, ({ type }) => type === DataType.ALL),
    withoutSubscribe,
  ),
  dialect(
    'get-state-fails',
    'A Get of state ends with UNKNOWN',
    {},
    refuseGet(status.UNKNOWN, ({ path }) => path.some(({ elem }) => elem.some(({ name }) => name === 'state'))),
  ),
  dialect(
    'get-denied',
    'Every Get is denied',
    WITHOUT_GET,
    refuseGet(status.PERMISSION_DENIED, () => true),
  ),
  dialect(
    'subscribe-only',
    'There is no Get',
    { ...WITHOUT_GET, journeys: [...JOURNEYS, 'keychain-1', 'keychain-3'] },
    withoutRpcs(gNMI.method.get),
  ),
  dialect(
    'none',
    'There is no gNMI',
    { journeys: ['authz-x3', 'pathz-x1', 'keychain-2'], skips: ['keychain-*'] },
    withoutRpcs(...gNMI.methods),
  ),
  dialect(
    'json-only',
    'Get, Set and Subscribe take only JSON, as Capabilities says',
    { concedes: NO_JSON_IETF, journeys: [...JOURNEYS, 'keychain-5', 'pathz-x9'] },
    onlyJson,
  ),
  dialect(
    'json-by-trial',
    'They take only JSON, though Capabilities announces more',
    { concedes: NO_JSON_IETF, journeys: [...JOURNEYS, 'keychain-5'] },
    onlyJson,
    announceEveryEncoding,
  ),
  dialect(
    'empty-notification',
    'Get says "no data" with an empty notification',
    WARNS,
    sayNoData(() => ({})),
  ),
  dialect('empty-value', 'Get says "no data" with a value of no bytes', WARNS, sayNoDataWith('')),
  dialect('empty-object', 'Get says "no data" with {}', WARNS, sayNoDataWith('{}')),
  dialect(
    'no-data-unknown',
    'Get says "no data" with UNKNOWN and a text, and there is no Subscribe',
    WARNS,
    sayNoData(({ prefix, path: [path] }) => {
      throw new StatusError(status.UNKNOWN, `nothing was found at ${pathText(joinPath(prefix, path))}`);
    }),
    withoutSubscribe,
  ),
];
