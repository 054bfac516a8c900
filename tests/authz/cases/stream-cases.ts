// The ways in which a Rotate stream can go, and the policy that each has to leave in force.
import { status } from '@grpc/grpc-js';
import { ABANDONMENTS, CALLS, endingText, finalizeInTime, RpcError } from '../../../harness/kit/grpc.js';
import {
  asSetUp,
  expectRejection,
  orSkip,
  Skip,
  Unmet,
  type Check,
  type Requirement,
} from '../../../harness/kit/journey.js';
import { AUTHZ_ROTATION, type StoredPolicy } from '../../../harness/kit/policies.js';
import { newLabels, type Labels } from '../../common/labels.js';
import { accountErrands, isTaken, runErrands, type Errands } from '../../common/meanwhile.js';
import { labelled } from '../../common/policy-frame.js';
import { authz } from '../requirements.js';
import type { AuthzFrame, AuthzRotation } from '../tools/frame.js';
import type { TellingPolicy, Telltales } from '../tools/telltales.js';

const { rotate, version, validate, profile } = authz;

/** A named profile cannot be deleted, so no upload to one is ever finalized. */
export const TEST_PROFILE = 'gnsi-conformance';

export interface Scene {
  frame: AuthzFrame;
  check: Check;
  /** The finalized policy. */
  old: TellingPolicy;
  /** Real calls tell it from `old`, and from the others of the story. */
  next: (labels?: Labels) => TellingPolicy;
  telltales: Telltales;
  /** Uploads on a new stream. */
  open: (policy: TellingPolicy, fields?: Parameters<AuthzFrame['stageWith']>[1]) => Promise<AuthzRotation>;
}

export interface Story {
  row: Requirement;
  name: string;
  /** Resolves to the policy that is due, or to nothing if the story has shown all that it can. */
  play: (scene: Scene) => Promise<TellingPolicy | undefined>;
  /** The first release of gNSI that has what it sends. */
  since?: string;
}

/** It is cut short, so that it is no JSON. */
const spoilt = ({ content }: StoredPolicy): StoredPolicy => labelled(content.slice(0, -2));

/** A device may take one upload a stream. `due` is then the finalized policy, and the stream has ended. */
async function threeUploads({
  frame,
  old,
  next,
  open,
}: Scene): Promise<{ rotation?: AuthzRotation; due: TellingPolicy }> {
  const [rotation, second, third] = [await open(next()), next(), next()];
  const rejection = (await frame.uploadAgain(rotation, second)) ?? (await frame.uploadAgain(rotation, third));
  return rejection ? { due: old } : { rotation, due: third };
}

async function finalized(
  { frame, check }: Scene,
  rotation: AuthzRotation,
  policy: TellingPolicy,
): Promise<TellingPolicy | undefined> {
  const ending = await frame.finalize(rotation);
  if (!(ending instanceof RpcError)) return policy;
  check.holds(false, 'no error after Finalize', endingText(ending));
  return undefined;
}

function errandsOf({ frame }: Scene): Errands {
  return {
    Get: () => isTaken(frame.service.get(frame.dut)),
    Probe: () => isTaken(frame.probe('reader', CALLS.gnoiTime.rpc)),
    // Without Probe, test policies deny RPCs that it takes to remove an account.
    ...(frame.hasProbe && accountErrands(frame.context)),
  };
}

/** The others rest on the first. */
export const STORIES: Story[] = [
  ...ABANDONMENTS.map((ending): Story => ({
    row: ending === 'half-close' ? rotate.rollbackOnHalfClose : rotate.rollbackOnBreak,
    name: `an upload and a ${ending}`,
    async play({ old, next, open, telltales }) {
      const upload = next();
      const rotation = await open(upload);
      await telltales.follow(upload);
      await rotation.abandon(ending);
      return old;
    },
  })),
  {
    row: rotate.commit,
    name: 'an upload, other work on the device, and Finalize',
    async play(scene) {
      const upload = scene.next();
      const rotation = await scene.open(upload);
      const done = await runErrands(errandsOf(scene));
      if ((await scene.frame.finalize(rotation)) === 'ok') return upload;
      scene.check.doesNotApply(`the device gives the rotation up ${done}`);
      return undefined;
    },
  },
  {
    row: rotate.rollbackOnBreak,
    name: 'an upload, other work on the device, and a cancel',
    async play(scene) {
      const upload = scene.next();
      const rotation = await scene.open(upload);
      await scene.telltales.follow(upload);
      await runErrands(errandsOf(scene));
      await rotation.abandon();
      return scene.old;
    },
  },
  {
    row: rotate.finalizeError,
    name: 'Finalize alone, on the stream after an abandoned one',
    async play({ frame, old }) {
      await finalizeInTime(frame.dut.openRotation(AUTHZ_ROTATION));
      return old;
    },
  },
  {
    row: version.reuseRejected,
    name: 'the version in force with another time, once other uploads were rolled back',
    async play({ frame, check, old, next }) {
      const rejection = await frame.offer(next({ ...newLabels(), version: old.version }));
      return expectRejection(check, rejection, status.ALREADY_EXISTS) ? old : undefined;
    },
  },
  {
    row: version.reuseRejected,
    name: 'the version in force without force_overwrite, after an upload with it on the same stream',
    async play({ frame, check, old, next }) {
      const reused = (): TellingPolicy => next({ ...newLabels(), version: old.version });
      const forced = frame.stageWith(reused(), { upload: { forceOverwrite: true } });
      const rotation = await orSkip(asSetUp(version.forceOverwrite, 'a forced upload', forced));
      if (rotation instanceof Skip) check.skip(rotation);
      else if (!expectRejection(check, await frame.uploadAgain(rotation, reused()))) await rotation.abandon();
      return undefined;
    },
  },
  {
    row: validate.malformed,
    name: 'text that is not JSON',
    play: async ({ frame, check, old, next }) =>
      expectRejection(check, await frame.offer(spoilt(next()))) ? old : undefined,
  },
  {
    row: rotate.rollbackOnError,
    name: 'a valid upload and then text that is not JSON',
    async play({ frame, check, old, next, open }) {
      const rotation = await open(next());
      if (await frame.uploadAgain(rotation, spoilt(next()))) return old;
      await rotation.abandon();
      check.skip(
        new Unmet(validate.malformed, {
          subject: 'text that is not JSON, as a second upload',
          expected: 'rejected',
          actual: 'accepted',
        }),
      );
      return undefined;
    },
  },
  {
    row: rotate.severalUploads,
    name: 'three uploads and a cancel',
    async play(scene) {
      await (await threeUploads(scene)).rotation?.abandon();
      return scene.old;
    },
  },
  {
    row: rotate.severalUploads,
    name: 'three uploads and Finalize',
    async play(scene) {
      const { rotation, due } = await threeUploads(scene);
      return rotation ? finalized(scene, rotation, due) : due;
    },
  },
  {
    row: version.forceOnFinalize,
    name: 'Finalize with force_overwrite',
    async play(scene) {
      const policy = scene.next();
      return finalized(scene, await scene.open(policy, { finalize: { forceOverwrite: true } }), policy);
    },
  },
  {
    row: rotate.finalizeError,
    name: 'Finalize for a profile that the upload did not name',
    since: '1.6.0',
    async play({ frame, check, old, next, open }) {
      if ((await frame.finalize(await open(next(), { finalize: { authzProfileId: TEST_PROFILE } }))) !== 'ok')
        return old;
      check.doesNotApply('the device answers it without an error');
      return undefined;
    },
  },
  {
    row: rotate.concurrentUnavailable,
    name: 'an upload, Finalize on a second stream, an upload on a third, and a cancel of the first',
    async play({ frame, check, old, next, open }) {
      const rotation = await open(next());
      await finalizeInTime(frame.dut.openRotation(AUTHZ_ROTATION));
      const third = await frame.intrude(labelled(old.content));
      await rotation.abandon();
      return expectRejection(check, third) ? old : undefined;
    },
  },
  {
    row: profile.oneAtATime,
    name: 'an upload and then one to another profile',
    since: '1.6.0',
    async play({ frame, check, next, open }) {
      const rotation = await open(next());
      const rejection = await frame.uploadAgain(rotation, next(), { authzProfileId: TEST_PROFILE });
      await rotation.abandon();
      expectRejection(check, rejection);
      return undefined;
    },
  },
];
