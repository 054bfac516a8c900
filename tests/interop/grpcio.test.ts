import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { Site } from '../certz/tools/site.js';
import { contextOf, routerFixture } from '../support/device.js';
import { describeWith, PEERS } from '../support/peers.js';
import { Workspace } from '../support/workspace.js';

// Python, because that is the other stack.
const CLIENT = `
import json, queue, sys, grpc
from gnsi import certz_pb2 as certz

given = json.load(sys.stdin)
channel = grpc.secure_channel(given["target"], grpc.ssl_channel_credentials(given["ca"].encode()), [("grpc.enable_http_proxy", 0)])
rotate = channel.stream_stream("/gnsi.certz.v1.Certz/Rotate", certz.RotateCertificateRequest.SerializeToString, certz.RotateCertificateResponse.FromString)
requests = queue.Queue()
responses = rotate(iter(requests.get, None), metadata=[("username", "admin"), ("password", given["password"])], timeout=60)

leaf = certz.Certificate(type=1, encoding=1, raw_certificate=given["certificate"].encode(), raw_private_key=given["key"].encode())
entity = certz.Entity(version="from-python", created_on=1700000000, certificate_chain=certz.CertificateChain(certificate=leaf))
requests.put(certz.RotateCertificateRequest(ssl_profile_id=given["profile"], certificates=certz.UploadRequest(entities=[entity])))
print(next(responses).WhichOneof("rotate_response"))
requests.put(certz.RotateCertificateRequest(ssl_profile_id=given["profile"], finalize_rotation=certz.FinalizeRequest()))
requests.put(None)
print(len(list(responses)), responses.code())
`;

describeWith([PEERS.grpcio], "Python's grpcio", () => {
  test('completes a certz rotation on the router', async () => {
    const workspace = new Workspace();
    const fixture = await routerFixture();
    const { profile, server, home, dut } = await Site.open(contextOf(fixture));
    const { grpc, password } = fixture.entry;
    const next = home.servers[1];
    await workspace.tool('protoc', [`-I${resolve('proto')}`, '-I/usr/include', '--python_out=.', 'gnsi/certz.proto']);

    const given = {
      target: `127.0.0.1:${grpc!.port!}`,
      ca: (grpc!.tls as { ca: string }).ca,
      password,
      profile: profile.id,
      certificate: next.pem,
      key: next.key.pem,
    };
    expect(await workspace.tool('/usr/bin/python3', ['-c', CLIENT], JSON.stringify(given))).toBe(
      'certificates\n0 StatusCode.OK\n',
    );
    expect((await server.knock({ identity: home.clients[0] })).served).toEqual(next.der);
    expect(await dut.gnmi.get(`${server.state}/certificate-version`)).toBe('from-python');
  });
});
