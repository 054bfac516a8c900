import { createPrivateKey, X509Certificate } from 'node:crypto';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { describeWith, GRPCURL, PEERS } from '../support/peers.js';
import { Workspace } from '../support/workspace.js';

const V1ALPHA_FOLDER = resolve('node_modules/@grpc/reflection/build/proto/grpc/reflection/v1alpha');
const SERVICES = [
  'gnmi.gNMI',
  'gnoi.system.System',
  'gnsi.acctz.v1.Acctz',
  'gnsi.acctz.v1.AcctzStream',
  'gnsi.authz.v1.Authz',
  'gnsi.certz.v1.Certz',
  'gnsi.credentialz.v1.Credentialz',
  'gnsi.pathz.v1.Pathz',
  'gribi.gRIBI',
  'p4.v1.P4Runtime',
];

describeWith([PEERS.grpcurl], 'grpcurl', () => {
  test('lists, describes and calls what `serve` offers, without .proto files', async () => {
    const workspace = new Workspace();
    const { dut } = await workspace.serve('--ca-out', 'ca.pem', '--ca-key-out', 'ca.key', '--gribi-port', '0');
    const address = `127.0.0.1:${dut.grpc!.port!}`;
    const anonymous = (...args: string[]) => workspace.tool(GRPCURL, ['-insecure', ...args]);
    const login = ['-cacert', 'ca.pem', '-H', 'username: admin', '-H', `password: ${dut.password as string}`];
    const call = async (rpc: string, request: object) =>
      JSON.parse(await workspace.tool(GRPCURL, [...login, '-d', JSON.stringify(request), address, rpc])) as unknown;

    expect((await anonymous(address, 'list')).trim().split('\n')).toEqual(SERVICES);
    expect(await anonymous(`127.0.0.1:${dut.grpc!.gribi!.port!}`, 'list')).toBe('gribi.gRIBI\n');
    // This resolves every file, with its imports.
    const described = await anonymous(address, 'describe');
    expect(described.match(/^\S+(?= is a service)/gm)?.toSorted()).toEqual(SERVICES);
    expect(await anonymous(address, 'describe', 'gnmi.PathElem')).toContain('map<string, string> key = 2;');

    // grpcurl itself asks v1, so the older version is called like any other RPC.
    const v1alpha = ['-import-path', V1ALPHA_FOLDER, '-proto', 'reflection.proto', '-d', '{"list_services":""}'];
    expect(
      await anonymous(...v1alpha, address, 'grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo'),
    ).toContain('"gnsi.authz.v1.Authz"');

    expect(await call('gnsi.certz.v1.Certz/GetProfileList', {})).toEqual({ sslProfileIds: ['system_default_profile'] });
    const elem = ['system', 'config', 'hostname'].map((name) => ({ name }));
    expect(await call('gnmi.gNMI/Get', { path: [{ elem }], encoding: 'PROTO' })).toMatchObject({
      notification: [{ update: [{ val: { stringVal: 'reference' } }] }],
    });
    await expect(anonymous(address, 'gnmi.gNMI/Capabilities')).rejects.toThrow('Unauthenticated');

    const ca = new X509Certificate(workspace.read('ca.pem'));
    expect(ca.checkPrivateKey(createPrivateKey(workspace.read('ca.key')))).toBe(true);
  });
});
