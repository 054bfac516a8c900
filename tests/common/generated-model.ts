// What the protos of authz, pathz, certz and credentialz say alike about a rotation.
import type { Upload, Versioning } from './generated-steps.js';

/** What one upload brought for one entity, such as a policy or a trust bundle. */
export interface Entry<Material> {
  /** Such as "upload 2". */
  name: string;
  version: string;
  material: Material;
}

/** 'either' where the sources leave it to the device. The model then follows what the device did. */
export type DueAnswer = 'accepted' | 'rejected' | 'ALREADY_EXISTS' | 'either';

export interface RotationRules {
  /** Whether a source obliges the device to refuse the finalized version, unless it is forced. */
  guardsVersions: boolean;
  /** Whether one obliges it to refuse the service's invalid upload. */
  rejectsInvalid: boolean;
}

export interface Standing<Material> {
  entity: string;
  /** Undefined while it is the device's own. */
  finalized: Entry<Material> | undefined;
  staged: Entry<Material> | undefined;
}

export class RotationModel<Material> {
  private readonly staged = new Map<string, Entry<Material>>();
  private readonly finalized: Map<string, Entry<Material>>;
  private readonly sent: [entity: string, Entry<Material>][];
  private accepted = 0;

  constructor(
    private readonly rules: RotationRules,
    start: Iterable<[string, Entry<Material>]>,
  ) {
    this.finalized = new Map(start);
    this.sent = [...this.finalized];
  }

  standingOf(entity: string): Standing<Material> {
    return { entity, finalized: this.finalized.get(entity), staged: this.staged.get(entity) };
  }

  /** The entry whose version an upload repeats. Undefined if there is none such, and the version has to be new. */
  lenderOf(entity: string, versioning: Versioning): Entry<Material> | undefined {
    const finalized = this.finalized.get(entity);
    if (versioning !== 'earlier') return versioning === 'finalized' ? finalized : undefined;
    return this.sent.findLast(([name, { version }]) => name === entity && version !== finalized?.version)?.[1];
  }

  /** `entity` is the one whose version the upload chooses. */
  dueAnswer({ kind, version, isForced }: Upload, entity: string): DueAnswer {
    const { guardsVersions, rejectsInvalid } = this.rules;
    if (kind === 'intruder') return 'rejected';
    if (kind === 'invalid') return rejectsInvalid ? 'rejected' : 'either';
    const isFirst = this.accepted === 0;
    const isUnguarded = this.lenderOf(entity, version) === undefined || (isForced && guardsVersions);
    // Not every service has to take a second upload on a stream.
    if (isUnguarded) return isFirst ? 'accepted' : 'either';
    // No source says which versions are "in use" beside the finalized one, nor whether that is while it is replaced.
    if (!guardsVersions || version === 'earlier' || this.staged.has(entity)) return 'either';
    return isFirst ? 'ALREADY_EXISTS' : 'rejected';
  }

  /** A device that may refuse a second upload may also do so only at Finalize. */
  get dueAnswerToFinalize(): DueAnswer {
    return this.accepted > 1 ? 'either' : 'accepted';
  }

  stage(entries: Iterable<[string, Entry<Material>]>): void {
    this.accepted++;
    for (const [entity, entry] of entries) {
      this.staged.set(entity, entry);
      this.sent.push([entity, entry]);
    }
  }

  /** Only a Finalize that draws no error keeps anything. */
  end(isFinalized: boolean): void {
    if (isFinalized) for (const [entity, entry] of this.staged) this.finalized.set(entity, entry);
    this.staged.clear();
    this.accepted = 0;
  }
}
