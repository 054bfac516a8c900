import { orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import type { Ending } from '../../harness/clients/grpc/rotation.js';
import { HOST_ROTATION, type HostRequest, type HostRotation } from '../../harness/dut/credentialz.js';
import { shown } from '../../harness/journey/checks.js';
import type { JourneyContext } from '../../harness/journey/journey.js';
import { requireConsent } from '../../harness/journey/options.js';
import { Unmet } from '../../harness/journey/unmet.js';
import { publicLine } from '../../harness/pki/ssh-keys.js';
import type { RotateHostParametersResponse } from '../../proto/gen/gnsi/credentialz_pb.js';
import type { HostChange } from './host-changes.js';
import { decodeReturnedKey } from './keys.js';
import { credentialz } from './requirements.js';

export type AnswerListener = (rpc: string, request: string | undefined, response: string | undefined) => void;

/** Changes to the SSH server. Each is provisional until `finalize`, which needs the user's consent. */
export class HostDraft {
  private rotation: HostRotation | undefined;
  private accepted: { change: HostChange; request: HostRequest }[] = [];
  private readonly guarded = new Set<'methods' | 'host key'>();

  constructor(
    private readonly context: JourneyContext,
    private readonly onAnswer: AnswerListener,
  ) {}

  get holdsChanges(): boolean {
    return this.accepted.length > 0;
  }

  /** Resolves to the keys that the device generated, if any. Throws the RpcError of the first form if all are rejected. */
  async send(change: HostChange): Promise<Buffer[]> {
    await this.guard(change);
    const rejections: RpcError[] = [];
    for (const request of change.forms) {
      const answer = await orRefusal(this.exchange(request));
      if (answer instanceof RpcError) {
        rejections.push(answer);
        continue;
      }
      const { response } = answer;
      if (request.request?.case === 'generateKeys' && response.case !== 'generateKeys') {
        const mismatch = {
          subject: 'a generateKeys request',
          expected: shown('generateKeys'),
          actual: shown(response.case),
        };
        throw new Unmet(credentialz.rotate.response, mismatch);
      }
      const generated =
        response.case === 'generateKeys'
          ? response.value.publicKeys.map((key) => decodeReturnedKey(key.publicKey).blob)
          : [];
      const presents = [...(change.presents ?? []), ...generated];
      this.context.dut.ssh.installedHostKeys.trust(presents);
      this.accepted.push({ change: { ...change, presents }, request });
      return generated;
    }
    throw rejections[0] as RpcError;
  }

  async finalize(): Promise<Ending | undefined> {
    const { dut, changes, options } = this.context;
    requireConsent(options, 'host-keys');
    const { rotation, accepted } = this.take();
    dut.ssh.installedHostKeys.keep(accepted.flatMap(({ change }) => change.presents ?? []));
    for (const { change } of accepted) if (change.lasting) changes.anticipate(change.lasting);
    return rotation?.finalize();
  }

  async cancel(): Promise<void> {
    await this.take().rotation?.abandon();
  }

  private take(): { rotation: HostRotation | undefined; accepted: HostDraft['accepted'] } {
    const { rotation, accepted } = this;
    this.rotation = undefined;
    this.accepted = [];
    return { rotation, accepted };
  }

  /** A rejection ends the stream and undoes what it held, so the next exchange sends that again first. */
  private async exchange(request: HostRequest): Promise<RotateHostParametersResponse> {
    const { dut } = this.context;
    const send = async (next: HostRequest): Promise<RotateHostParametersResponse> => {
      const withinMs = next.request?.case === 'generateKeys' ? dut.deadlines.keyGeneration : undefined;
      const open = this.rotation;
      this.rotation = undefined;
      const { rotation, answer } = open
        ? { rotation: open, answer: await open.send(next, withinMs) }
        : await dut.rotate(HOST_ROTATION, next, withinMs);
      this.rotation = rotation;
      this.onAnswer(rotation.rpc, next.request?.case, answer.response.case);
      return answer;
    };
    if (!this.rotation) for (const earlier of this.accepted) await send(earlier.request);
    return send(request);
  }

  /** Journals how the server looks now, in case the device fails to roll back. */
  private async guard({ forms: [{ request }], presents }: HostChange): Promise<void> {
    const { dut, changes, options } = this.context;
    const aspect =
      request?.case === 'authenticationAllowed'
        ? 'methods'
        : presents && !options.allow.includes('host-keys')
          ? 'host key'
          : undefined;
    if (!aspect || this.guarded.has(aspect)) return;
    const { methods, hostKey } = await dut.ssh.greeting();
    this.guarded.add(aspect);
    if (aspect === 'methods')
      changes.anticipate({
        kind: 'ssh-server',
        description: 'changed SSH login methods',
        undo: [{ do: 'ssh-methods', methods }],
      });
    else if (hostKey)
      changes.anticipate({
        kind: 'ssh-server',
        description: 'a changed SSH host key',
        undo: [{ do: 'expect-host-key', key: publicLine(hostKey) }],
      });
  }
}
