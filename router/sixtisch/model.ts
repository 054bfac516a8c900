import { container, inModule, keyedList, leaf, readOnly, type LeafNode } from '../datastore/schema.js';
import { binary, uint, within } from '../datastore/types.js';

export const SIXTISCH_MODULE = 'ietf-6tisch-symmetric-keying';

const secret: LeafNode = { ...leaf(binary), sensitivity: 'write-only' };
const key = container({ secKeyDescriptor: container({ secKey: secret }), secKeyIndex: leaf(uint(8)) });
const packets = leaf(uint(32));

export const SIXTISCH = inModule(SIXTISCH_MODULE, {
  ietf6tischkeypairs: keyedList('counter', { counter: leaf(within(0, 256)), ietf6tischkey1: key, ietf6tischkey2: key }),
  secKeyUsage: readOnly({ txPacketsSent: packets, rxPacketsSuccess: packets, rxPacketsReceived: packets }),
  newKey: secret,
});
