import { expect, test } from 'vitest';
import { routerFixture } from '../support/device.js';
import { describeWith, PEERS, PYGNMI_PYTHON } from '../support/peers.js';
import { Workspace } from '../support/workspace.js';

const CLIENT = `
import json, sys
from pygnmi.client import gNMIclient

given = json.load(sys.stdin)
port = "/openconfig-interfaces:interfaces/interface[name=eth1]"
options = [("grpc.enable_http_proxy", 0)]
with gNMIclient(("127.0.0.1", given["port"]), "admin", given["password"], path_cert="ca.pem", grpc_options=options) as client:
    def get(path, **options):
        return client.get(path=[path], **options)["notification"][0]["update"][0]["val"]

    seen = {"before": get("/openconfig-interfaces:interfaces", encoding="json_ietf")}
    client.set(update=[(port + "/config", {"description": "from pygnmi", "mtu": 9000, "enabled": False})])
    seen["after"] = get(port + "/state")
    seen["instance"] = get("/network-instances/network-instance[name=DEFAULT]/state/type")
    once = client.subscribe2(subscribe={"subscription": [{"path": port + "/state/oper-status"}], "mode": "once", "encoding": "proto"})
    seen["subscribed"] = once.get_update(30)["update"]["update"][0]["val"]
    client.set(delete=[port + "/config/mtu"])
print(json.dumps(seen))
`;

describeWith([PEERS.pygnmi], 'pygnmi', () => {
  test('reads, writes and subscribes to the router', async () => {
    const workspace = new Workspace();
    const { entry, dut } = await routerFixture();
    workspace.write('ca.pem', (entry.grpc!.tls as { ca: string }).ca);
    const given = JSON.stringify({ port: entry.grpc!.port, password: entry.password });

    const state = { type: 'iana-if-type:ethernetCsmacd', mtu: 1500, 'oper-status': 'UP' };
    expect(JSON.parse(await workspace.tool(PYGNMI_PYTHON, ['-c', CLIENT], given))).toMatchObject({
      before: {
        'openconfig-interfaces:interface': [
          { name: 'eth0', state },
          { name: 'eth1', state },
        ],
      },
      after: { description: 'from pygnmi', mtu: 9000, 'oper-status': 'DOWN' },
      instance: 'DEFAULT_INSTANCE',
      subscribed: 'DOWN',
    });
    const config = await dut.gnmi.get('/interfaces/interface[name=eth1]/config');
    expect(config).toMatchObject({ description: 'from pygnmi' });
    expect(config).not.toHaveProperty('mtu');
  });
});
