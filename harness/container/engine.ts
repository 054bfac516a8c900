// The suite's only use of testcontainers.
import { once } from 'node:events';
import {
  GenericContainer,
  getContainerRuntimeClient,
  StartupCheckStrategy,
  type ContainerRuntimeClient,
  type StartedTestContainer,
} from 'testcontainers';
import type { ContainerRecipe } from '../platforms/container-schema.js';
import { CannotJudge, messageOf } from '../support/errors.js';
import { loopbackOf } from './loopback.js';

const MAX_LOG_CHARACTERS = 4 * 2 ** 20;
const LOG_FLUSH_MS = 1000;

/** Readiness is ours to judge: the usual strategy wants every port to listen, and cannot be interrupted. */
class AtOnce extends StartupCheckStrategy {
  checkStartupState(): Promise<'SUCCESS'> {
    return Promise.resolve('SUCCESS');
  }
}

/** Keeps the id, since testcontainers leaves a container behind that fails to start. */
class Plan extends GenericContainer {
  id: string | undefined;
  hasImage = false;
  interrupt: AbortSignal | undefined;

  /** testcontainers has no option for the address, and leaves it to the engine, which takes all of them. */
  publishOnlyOn(address: string): void {
    const ports = Object.keys(this.createOpts.ExposedPorts ?? {});
    this.hostConfig.PortBindings = Object.fromEntries(
      ports.map((port) => [port, [{ HostIp: address, HostPort: '0' }]]),
    );
  }

  protected override beforeContainerCreated(): Promise<void> {
    this.interrupt?.throwIfAborted();
    this.hasImage = true;
    return Promise.resolve();
  }

  protected override containerCreated(id: string): Promise<void> {
    this.id = id;
    return Promise.resolve();
  }
}

export class Container {
  /** Its latest output. */
  log = '';
  hasExited = false;
  private readonly plan: Plan;
  private readonly loopback: string | undefined;
  private started: StartedTestContainer | undefined;

  static async prepare(recipe: ContainerRecipe, ports: readonly number[]): Promise<Container> {
    const client = await getContainerRuntimeClient().catch(() => {
      throw new CannotJudge('no container engine answers. Start Docker or Podman, or name its socket in DOCKER_HOST');
    });
    return new Container(client, recipe, ports);
  }

  private constructor(
    private readonly client: ContainerRuntimeClient,
    { image = '', command, user, environment = {}, files = [], privileged }: ContainerRecipe,
    ports: readonly number[],
  ) {
    const plan = (this.plan = new Plan(image));
    plan
      .withEnvironment(environment)
      .withExposedPorts(...new Set(ports))
      .withWaitStrategy(new AtOnce());
    this.loopback = loopbackOf(client.info.containerRuntime.hostIps);
    if (this.loopback) plan.publishOnlyOn(this.loopback);
    if (command) plan.withCommand(command);
    if (user) plan.withUser(user);
    if (privileged) plan.withPrivilegedMode();
    for (const { source, content = '', target, executable } of files) {
      const mode = executable ? 0o755 : 0o644;
      if (source === undefined) plan.withCopyContentToContainer([{ content, target, mode }]);
      else plan.withCopyFilesToContainer([{ source, target, mode }]);
    }
  }

  /** `host` is dialled. It is the very address that is published on, since a stranger may have the port in the other family. */
  get reach(): { host: string; name: string } {
    const { host: name } = this.client.info.containerRuntime;
    return { host: this.loopback ?? name, name };
  }

  /** testcontainers cannot stop a pull, so an interrupt walks away from it. No container is made after that. */
  async start(interrupt?: AbortSignal): Promise<void> {
    const { plan } = this;
    interrupt?.throwIfAborted();
    plan.interrupt = interrupt;
    const abandoned = new Promise<never>((_resolve, reject) => {
      interrupt?.addEventListener('abort', () => !plan.hasImage && reject(interrupt.reason as Error));
    });
    try {
      this.started = await Promise.race([plan.start(), abandoned]);
    } finally {
      await this.followLog();
    }
  }

  outerPort(port: number): number {
    try {
      return this.started?.getMappedPort(port) ?? 0;
    } catch {
      throw new CannotJudge(`its port ${port} is not published. Add it to container.ports`);
    }
  }

  async exec(command: string[]): Promise<{ exitCode: number; stdout: string; output: string }> {
    const { container } = this.client;
    return container
      .exec(container.getById(this.plan.id ?? ''), command, { log: false })
      .catch((error: unknown) => ({ exitCode: -1, stdout: '', output: messageOf(error) }));
  }

  async remove(): Promise<void> {
    const { container } = this.client;
    if (this.plan.id === undefined) return;
    const handle = container.getById(this.plan.id);
    // It may have exited already.
    await container.stop(handle, { timeout: 0 }).catch(() => undefined);
    await container.remove(handle, { removeVolumes: true });
  }

  private async followLog(): Promise<void> {
    const { container } = this.client;
    if (this.plan.id === undefined) return;
    const stream = await container.logs(container.getById(this.plan.id));
    stream.on('data', (text: Buffer | string) => (this.log = (this.log + text.toString()).slice(-MAX_LOG_CHARACTERS)));
    stream.on('error', () => undefined).once('end', () => (this.hasExited = true));
    if (!this.started) await once(stream, 'end', { signal: AbortSignal.timeout(LOG_FLUSH_MS) }).catch(() => undefined);
  }
}
