// The calls that the tests of openconfig/featureprofiles make, in their order, against the plain router.
import { status } from '@grpc/grpc-js';
import { describe, expect, test } from 'vitest';
import type { Headers } from '../../harness/clients/grpc/connection.js';
import type { Dut } from '../../harness/dut/dut.js';
import { gNMI } from '../../proto/gen/gnmi/gnmi_pb.js';
import { AcctzStream } from '../../proto/gen/gnsi/acctz_pb.js';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import {
  gRIBI,
  SessionParameters_AFTPersistence as Persistence,
  SessionParameters_ClientRedundancy as Redundancy,
} from '../../proto/gen/gribi/gribi_pb.js';
import { PACKINGS, serverEntity } from '../certz/tools/entities.js';
import { clientCertificateOf, familyOf, SERVER_NAME } from '../certz/tools/fixtures.js';
import { handleOn, operatorAccount, routerFixture } from '../support/device.js';
import { PATIENCE } from '../support/workspace.js';

const WAIT_MS = PATIENCE.timeout;
const FINALIZE = { rotateRequest: { case: 'finalizeRotation', value: {} } } as const;

/** `headers` replace the testbed's login. */
function capabilities(dut: Dut, headers: Headers) {
  const stream = dut.connection('gnmi').open(gNMI.method.capabilities, WAIT_MS, 'content', headers);
  stream.send({});
  stream.halfClose();
  return stream.receive(WAIT_MS);
}

describe('their acctz tests', () => {
  test('send each login twice, once from the binding and once from the call', async () => {
    const { dut } = await routerFixture();
    const twice = ({ username, password }: { username: string; password: string }) =>
      capabilities(dut, { username: [username, username], password: [password, password] });
    const operator = await operatorAccount(dut, { username: 'alice', password: 'one, one' }, 'network-operator');
    const denied = await operatorAccount(dut, { username: 'bob', password: 'two' }, 'acctz-fp-test-fail');

    await expect(twice(operator)).resolves.toMatchObject({ gNMIVersion: '0.10.0' });
    await expect(twice(denied)).rejects.toMatchObject({ code: status.PERMISSION_DENIED });
    // Joined, these halves would be the password.
    await expect(twice({ ...operator, password: 'one' })).rejects.toMatchObject({ code: status.UNAUTHENTICATED });
  });

  test('make an oversized Set of static routes at the root, and delete them by instance', async () => {
    const { dut } = await routerFixture();
    const identifier = 'openconfig-policy-types:STATIC';
    const routes = Array.from({ length: 254 }, (_, host) => `198.51.100.${host}/32`).map((prefix) => ({
      prefix,
      config: { prefix },
      'next-hops': { 'next-hop': [{ index: '0', config: { index: '0', 'next-hop': '192.0.2.1' } }] },
    }));
    const protocol = { identifier, name: 'DEFAULT', config: { identifier }, 'static-routes': { static: routes } };
    const config = { name: 'red', type: 'openconfig-network-instance-types:L3VRF' };
    const instances = { 'network-instance': [{ name: 'red', config, protocols: { protocol: [protocol] } }] };
    const value = Buffer.from(JSON.stringify({ 'openconfig-network-instance:network-instances': instances }));
    await dut.call(gNMI.method.set, { update: [{ path: {}, val: { value: { case: 'jsonIetfVal', value } } }] });

    const records = dut.open(AcctzStream.method.recordSubscribe);
    records.send({});
    expect((await records.receive(WAIT_MS))?.serviceRequest.value).toMatchObject({
      rpcName: '/gnmi.gNMI/Set',
      payloadIstruncated: true,
    });
    const red = '/network-instances/network-instance[name=red]';
    const route = `${red}/protocols/protocol[identifier=STATIC][name=DEFAULT]/static-routes/static[prefix=198.51.100.7/32]`;
    expect(await dut.gnmi.get(`${route}/next-hops/next-hop[index=0]/state/next-hop`)).toBe('192.0.2.1');
    await dut.gnmi.set({ kind: 'delete', path: red });
    await expect(dut.gnmi.get(red)).rejects.toMatchObject({ code: status.NOT_FOUND });
  });
});

describe('their certz tests', () => {
  const BINDING = '/system/grpc-servers/grpc-server[name=management]/config/certificate-id';

  /** Adds a profile, uploads to it and binds the management server. The rotation stays open. */
  async function bindInRotation({ dut, entry }: Awaited<ReturnType<typeof routerFixture>>, sslProfileId: string) {
    const { root, servers, clients } = await familyOf('ecdsa-p256', sslProfileId);
    await dut.call(Certz.method.addProfile, { sslProfileId });
    const stream = dut.open(Certz.method.rotate);
    const entities = [serverEntity(servers[0]), PACKINGS.pkcs7([root.der])];
    stream.send({ sslProfileId, rotateRequest: { case: 'certificates', value: { entities } } });
    await stream.receive(WAIT_MS);
    await dut.gnmi.set({ kind: 'replace', path: BINDING, json: JSON.stringify(sslProfileId) });

    const tls = { ca: root.pem, serverName: SERVER_NAME, ...clientCertificateOf(clients[0]) };
    return {
      bindingSeenByNewClient: () => handleOn({ ...entry, grpc: { ...entry.grpc, tls } }).gnmi.get(BINDING),
      async end(how: 'finalize' | 'abandon') {
        if (how === 'finalize') stream.send({ sslProfileId, ...FINALIZE });
        stream.halfClose();
        await stream.receive(WAIT_MS);
      },
    };
  }

  test('bind a profile during its first rotation, try it, and only then finalize', async () => {
    const rotation = await bindInRotation(await routerFixture(), 'first');
    expect(await rotation.bindingSeenByNewClient()).toBe('first');
    await rotation.end('finalize');
    expect(await rotation.bindingSeenByNewClient()).toBe('first');
  });

  test('leave the server with the profile that it had, if they give up before Finalize', async () => {
    const fixture = await routerFixture();
    const first = await bindInRotation(fixture, 'first');
    await first.end('finalize');
    await expect((await bindInRotation(fixture, 'second')).end('abandon')).rejects.toThrow('rolled back');
    expect(await first.bindingSeenByNewClient()).toBe('first');

    const third = await bindInRotation(fixture, 'third');
    await fixture.dut.call(Certz.method.deleteProfile, { sslProfileId: 'first' });
    await expect(third.end('abandon')).rejects.toThrow('rolled back');
    expect(await handleOn(fixture.entry).gnmi.get(BINDING)).toBe('system_default_profile');
    await expect(fixture.dut.gnmi.set({ kind: 'replace', path: BINDING, json: '"third"' })).rejects.toThrow(
      'has a certificate',
    );
  });
});

describe('their authz tests', () => {
  /** Upload, Get, Finalize, and a message after each request. */
  async function rotate(dut: Dut, rules: object[]) {
    const policy = JSON.stringify({ name: 'theirs', allow_rules: rules });
    const stream = dut.open(Authz.method.rotate);
    stream.send({ rotateRequest: { case: 'uploadRequest', value: { version: 'v1', createdOn: 100n, policy } } });
    expect(await stream.receive(WAIT_MS)).toBeDefined();
    expect(await dut.call(Authz.method.get, {})).toMatchObject({ policy });
    stream.send(FINALIZE);
    expect(await stream.receive(WAIT_MS)).toBeDefined();
    expect(await stream.receive(WAIT_MS)).toBeUndefined();
    expect(await dut.call(Authz.method.get, {})).toMatchObject({ policy });
  }

  test('wait for a message after Finalize, and open a gRIBI session under the policy', async () => {
    const { dut } = await routerFixture();
    await rotate(dut, [{ name: 'base', source: { principals: ['admin'] }, request: { paths: null } }]);
    const session = dut.open(gRIBI.method.modify);
    session.send({ params: { redundancy: Redundancy.SINGLE_PRIMARY, persistence: Persistence.PRESERVE } });
    expect((await session.receive(WAIT_MS))?.sessionParamsResult).toBeDefined();
  });

  test('can tell a repeated header from one value with a comma and a space', async () => {
    const { dut } = await routerFixture();
    await rotate(dut, [
      { name: 'base', request: { paths: ['/gnsi.*'] } },
      { name: 'via', request: { headers: [{ key: 'x-via', values: ['a,b'] }] } },
    ]);
    await expect(capabilities(dut, { 'x-via': ['a', 'b'] })).resolves.toBeDefined();
    await expect(capabilities(dut, { 'x-via': 'a, b' })).rejects.toMatchObject({ code: status.PERMISSION_DENIED });
  });
});
