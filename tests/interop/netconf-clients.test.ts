import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readOffer, tryCipher } from '../../harness/clients/ssh/kexinit.js';
import { offered } from '../ssh/tools/algorithms.js';
import { Endpoint } from '../ssh/tools/endpoint.js';
import { contextOf, handleOn, routerFixture } from '../support/device.js';
import { startSshd } from '../support/openssh.js';
import { describeWith, PEERS, YANG_MODULES } from '../support/peers.js';
import { Workspace } from '../support/workspace.js';

const NAMESPACE = 'urn:ietf:params:xml:ns:yang:ietf-6tisch-symmetric-keying';
const half = (number: number) =>
  `<ietf6tischkey${number}><secKeyDescriptor><secKey>${'A'.repeat(22)}==</secKey></secKeyDescriptor><secKeyIndex>${number}</secKeyIndex></ietf6tischkey${number}>`;
const pair = (counter: number) =>
  `<config xmlns="urn:ietf:params:xml:ns:netconf:base:1.0"><ietf6tischkeypairs xmlns="${NAMESPACE}"><counter>${counter}</counter>${half(1)}${half(2)}</ietf6tischkeypairs></config>`;

/** Prints the tag of a bad edit and of an edit under another's lock, and then the 6TiSCH data. */
const NCCLIENT = `
import json, sys
from lxml import etree
from ncclient import manager
from ncclient.operations import RPCError
given = json.load(sys.stdin)
def connect(): return manager.connect(hostkey_verify=False, allow_agent=False, look_for_keys=False, **given["login"])
def tag(session, config):
    try: session.edit_config(config, target="candidate")
    except RPCError as error: return error.tag
with connect() as session, connect() as other:
    with session.locked("candidate"):
        print(tag(session, given["bad"]), tag(other, given["good"]))
        session.edit_config(given["good"], target="candidate")
        session.commit()
    for node in session.get(given["filter"]).data_ele: print(etree.tostring(node).decode())
`;

describeWith([PEERS.ncclient, PEERS.yanglint, PEERS.yang], 'ncclient and yanglint', () => {
  test('edit and read the router, and accept its 6TiSCH data', async () => {
    const workspace = new Workspace();
    const { host, username, password, netconf } = (await routerFixture()).entry;
    const filter = ['ietf6tischkeypairs', 'secKeyUsage'].map((name) => `<${name} xmlns="${NAMESPACE}"/>`);
    const given = { login: { host, port: netconf!.port, username, password }, good: pair(1), bad: pair(257), filter };
    const [tags, ...data] = (await workspace.tool('/usr/bin/python3', ['-c', NCCLIENT], JSON.stringify(given))).split(
      '\n',
    );
    expect(tags).toBe('invalid-value in-use');

    const module = join(YANG_MODULES, 'ietf-6tisch-symmetric-keying@2017-03-01.yang');
    const json = await workspace.tool('yanglint', [
      '--type=data',
      '--format=json',
      module,
      workspace.write('data.xml', data.join('\n')),
    ]);
    expect(JSON.parse(json)).toEqual({
      'ietf-6tisch-symmetric-keying:ietf6tischkeypairs': [
        { counter: 1, ietf6tischkey1: { secKeyIndex: 1 }, ietf6tischkey2: { secKeyIndex: 2 } },
      ],
      'ietf-6tisch-symmetric-keying:secKeyUsage': { txPacketsSent: 0, rxPacketsSuccess: 0, rxPacketsReceived: 0 },
    });
  });
});

describeWith([PEERS.sshd, PEERS.ssh], 'KEXINIT and OpenSSH', () => {
  test.for([
    {
      kex: ['curve25519-sha256', 'ecdh-sha2-nistp384'],
      ciphers: ['aes256-ctr', 'aes128-ctr'],
      macs: ['hmac-sha2-512', 'hmac-sha1'],
    },
    { kex: ['diffie-hellman-group14-sha256'], ciphers: ['aes128-ctr', 'aes128-cbc'], macs: ['hmac-sha2-256'] },
  ])('our reader agrees with an sshd that is set to $kex', async ({ kex, ciphers, macs }) => {
    const sshd = await startSshd(new Workspace(), [
      `KexAlgorithms ${kex.join()}`,
      `Ciphers ${ciphers.join()}`,
      `MACs ${macs.join()}`,
    ]);
    const dut = handleOn({ host: sshd.host });
    const offer = await readOffer(sshd, dut);
    expect(offered(offer, 'key-exchange')).toEqual([kex]);
    expect(offer).toMatchObject({ hostKey: ['ssh-ed25519'], encryption: [ciphers, ciphers], mac: [macs, macs] });
    expect([await tryCipher(sshd, 'aes128-ctr', dut), await tryCipher(sshd, 'aes192-ctr', dut)]).toEqual([
      'goes on',
      'ends',
    ]);
  });

  test.for(['rsa', 'ecdsa'])(
    "ssh-keyscan completes a key exchange with a configured endpoint's %s key",
    async (type) => {
      const { address } = (await Endpoint.open(contextOf(await routerFixture()))).endpoint;
      const line = await new Workspace().tool('ssh-keyscan', ['-t', type, '-p', `${address.port}`, address.host]);
      expect(line).toMatch(new RegExp(`${type}\\S* AAAA`));
    },
  );
});
