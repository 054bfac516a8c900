// Reading and writing over gNMI.
export {
  GnmiClient,
  wirePath,
  type Reading,
  type SetOperation,
  type SubscriptionStream,
} from '../clients/gnmi/client.js';
export { DATA_KINDS, READ_RPCS, type DataKind, type ReadRpc } from '../clients/gnmi/dialect.js';
export { escapeKey, parsePath, schemaPath, withoutModule } from '../clients/gnmi/path.js';
export { Unreadable } from '../clients/gnmi/reading.js';
export { encodeValue } from '../clients/gnmi/set-values.js';
export { Feed, ShapedGnmi, type Shape } from '../clients/gnmi/shaped.js';
export { childAt, keysOf, leafPaths, treeAt, type Tree } from '../clients/gnmi/values.js';
export { withoutTarget } from '../clients/grpc/gnmi-target.js';
