import type { Router } from '../assembly/router.js';
import { invalid } from '../basics/status-error.js';
import type { Config } from '../datastore/leaves.js';
import { pathOf } from '../datastore/path.js';
import { serverSteps } from '../openconfig/system.js';
import { editTestbed } from '../seams/wrap.js';
import { Port } from '../system/port.js';

/** gRPC servers as a vendor configures them, kept in step with the router's own. */
export class NativeServers {
  constructor(private readonly router: Router) {}

  /** Before the router starts. */
  nameManagement(name: string): void {
    const { datastore, grpc, profiles } = this.router;
    const earlier = grpc.management;
    grpc.management = name;
    datastore.change((edit) => {
      edit.delete(pathOf(serverSteps(earlier)));
      edit.update(pathOf([...serverSteps(name), 'config']), { enable: true, 'certificate-id': profiles.defaultId });
    });
  }

  /** Takes the leaves of OpenConfig. */
  configure(name: string, config: object): void {
    this.router.datastore.change((edit) => edit.update(pathOf([...serverSteps(name), 'config']), config));
  }

  bind(name: string, profile: string): void {
    this.configure(name, { 'certificate-id': profile });
  }

  remove(name: string): void {
    this.router.datastore.change((edit) => edit.delete(pathOf(serverSteps(name))));
  }

  refuseLeaf(name: string): void {
    this.router.datastore.validate((candidate) => {
      if (settingsIn(candidate).some(({ leaf }) => leaf === name)) throw invalid(`${name} is not supported`);
    });
  }

  /**
   * Names a free port in the testbed, as an operator names the one that is open, since routers that share a host cannot
   * all have the usual one. It is kept from other programs for as long as no server has it.
   */
  offerSparePort(): void {
    const { chassis, datastore, grpc } = this.router;
    editTestbed(this.router, async (dut) => {
      const reserve = (number: number): Port => {
        const port = new Port(chassis, (socket) => socket.destroy());
        port.listen(dut.host, number).catch(() => undefined);
        return port;
      };
      let holder: Port | undefined = reserve(0);
      await holder.listening;
      const sparePort = holder.number;
      datastore.validate((candidate) => {
        if (!settingsIn(candidate).some(({ leaf, value }) => leaf === 'port' && Number(value) === sparePort)) return;
        holder?.close();
        holder = undefined;
      });
      datastore.onChange(() => {
        if (![...grpc.running.values()].some(({ port }) => port === sparePort)) holder ??= reserve(sparePort);
      });
      dut.profile = { ...dut.profile, certz: { ...(dut.profile?.certz as object), sparePort } };
    });
  }
}

function settingsIn(config: Config): { server?: string; leaf?: string; value: unknown }[] {
  return [...config.values()]
    .filter(({ path }) => path[1]?.name === 'grpc-servers')
    .map(({ path, value }) => ({ server: path[2]?.key.name, leaf: path.at(-1)?.name, value }));
}
