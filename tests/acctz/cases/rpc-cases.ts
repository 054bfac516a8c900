// The calls of ACCTZ-X10 beyond one of each RPC. None changes anything.
import type { MessageInitShape } from '@bufbuild/protobuf';
import { testText } from '../../../harness/kit/device.js';
import { wirePath } from '../../../harness/kit/gnmi.js';
import { CALLS, harmless } from '../../../harness/kit/grpc.js';
import { gNMI, type TypedValueSchema, type UpdateSchema } from '../../../proto/gen/gnmi/gnmi_pb.js';
import { Authz } from '../../../proto/gen/gnsi/authz_pb.js';
import { EVERY_RPC } from '../../common/every-rpc.js';
import type { Volley } from '../tools/rpc-visits.js';
import { getNaming } from '../tools/sample-calls.js';

type Update = MessageInitShape<typeof UpdateSchema>;

/** A stream of each direction. */
export const STREAMING_CALLS = [...EVERY_RPC.filter(({ method }) => method === gNMI.method.subscribe), CALLS.gnoiPing];

const writing = (leaf: string, value: MessageInitShape<typeof TypedValueSchema>['value']): Update => ({
  path: wirePath(`/gnsi-conformance-absent/${leaf}`),
  val: { value },
});
const write = (leaf: string): Update => writing(leaf, { case: 'stringVal', value: testText(leaf) });
/** With white space, which is lost if the device records what it has parsed. */
const writeJson = (leaf: string, json: unknown): Update =>
  writing(leaf, { case: 'jsonIetfVal', value: Buffer.from(`${JSON.stringify(json, undefined, 1)}\n`) });
/** A device may take ASCII for CLI lines, and these are no commands. */
const LINES = [`${testText('first')} of two lines`, `${testText('second')} of two lines`].join('\n');
const naming = (name: string, note: string): Volley[0] => ({ call: getNaming([testText(name)]), note });
const PLACES = ['first', 'second', 'third'] as const;

export const FURTHER_CALLS: readonly Volley[] = [
  [naming('absent', 'of an interface that is not there')],
  [naming('%s "größe" 路由', 'with odd characters')],
  [
    {
      call: harmless(gNMI.method.set, {
        replace: [write('replaced')],
        update: [
          write('updated'),
          writeJson('in-json', testText('in-json')),
          writeJson('tree', { name: 'a "b"', list: [{ id: 1 }] }),
        ],
      }),
      note: 'of leaves that no model has',
    },
  ],
  [
    {
      call: harmless(gNMI.method.set, {
        update: [write('beside-text'), writing('text', { case: 'asciiVal', value: LINES })],
      }),
      note: 'of lines of text, at a path that no model has',
    },
  ],
  [{ call: harmless(Authz.method.probe, {}), note: 'without a user and an RPC' }],
  ...PLACES.map((place): Volley => [{ call: CALLS.gnmiCapabilities, note: `the ${place} of three in a row` }]),
  [
    naming('first', 'the first of three at once'),
    naming('second', 'the second of three at once'),
    naming('third', 'the third of three at once'),
  ],
];
