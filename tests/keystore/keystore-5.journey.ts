import { readCsr, requestInfo } from '../../harness/kit/certificates.js';
import { journey, NotTried } from '../../harness/kit/journey.js';
import { inModule, Refusal, replyText, YANG } from '../../harness/kit/netconf.js';
import { uniqueName } from '../common/yang-model.js';
import { keystore } from './requirements.js';
import { CRYPTO_TYPES, format, privateKeyOf, spkiOf } from './tools/material.js';
import { openForRequests, storeBaseline } from './tools/store.js';

const { csr } = keystore;

export default journey(
  'Keystore-5',
  { title: 'Request a certificate', needs: ['netconf'], requirements: [csr.signed] },
  async (context) => {
    const model = await openForRequests(context);
    model.requireAsMeans('cleartext-private-keys', CRYPTO_TYPES);
    const { entry, own } = await storeBaseline(context);
    const subject = uniqueName();
    const input = { 'csr-format': format('p10-csr'), 'csr-info': await requestInfo(own.key, subject) };
    const reply = await model.rpc({
      action: { '@xmlns': YANG, ...inModule(model.name, entry.tree({ 'generate-csr': input })) },
    });
    if (reply instanceof Refusal) throw new NotTried(`generate-csr was ${replyText(reply)}`);

    const request = await readCsr(reply.bytes('p10-csr') ?? Buffer.alloc(0));
    const describe = (name: string, isOwnKey: boolean, isSigned: boolean): string =>
      `CN=${name}, ${isOwnKey ? 'the stored' : 'another'} key, and a ${isSigned ? 'valid' : 'wrong'} signature`;
    const actual =
      request &&
      describe(
        request.commonName,
        spkiOf(privateKeyOf(own.key)).equals(Buffer.from(request.publicKey.rawData)),
        request.isSelfSigned,
      );
    context.check(csr.signed).equal(actual ?? 'no readable CSR', describe(subject, true, true));
  },
);
