// What a service has to offer for generated sequences to run on it.
import type { poll } from '../../harness/kit/basics.js';
import type { AnyRotation, Ending, RpcError } from '../../harness/kit/grpc.js';
import type { Evidence } from '../../harness/kit/journey.js';
import type { Entry, RotationRules, Standing } from './generated-model.js';
import type { Miss } from './generated.js';
import type { Labels } from './labels.js';

export interface Question {
  text: string;
  expected: string;
  ask: () => Promise<string>;
}

export interface View<Material> extends Standing<Material> {
  /** What the last step has ousted, rolled back or had refused. It has to be without effect. */
  gone: Entry<Material>[];
}

export interface Request<Material> {
  materials: Material[];
  isForced: boolean;
  /** The service adds a flaw of its own. */
  isInvalid: boolean;
}

export interface RotatingService<Material> {
  rules: RotationRules;
  canFinalize: boolean;
  /** The entities that one request can hold together. */
  choices: readonly (readonly string[])[];
  evidence: readonly Evidence[];
  /** In place of the usual one, for questions that must not be repeated often, such as logins. */
  poll?: typeof poll;
  /** Uploads and finalizes each entity. Where it may not finalize, it cancels, and there are no entries. */
  reset(): Promise<[entity: string, Omit<Entry<Material>, 'name'>][]>;
  /** Something that the questions can tell from each of `others`, of which the finalized one comes first. */
  make(entity: string, labels: Labels, others: readonly Material[]): Material | Promise<Material>;
  /** Both throw a rejection. */
  open(request: Request<Material>): Promise<AnyRotation>;
  send(rotation: AnyRotation, request: Request<Material>): Promise<unknown>;
  /** On a second stream, at once. Resolves to the rejection, if any. */
  intrude(request: Request<Material>): Promise<RpcError | undefined>;
  finalize(rotation: AnyRotation): Promise<Ending>;
  /** They are asked in turn, each until it is answered as expected. */
  questions(view: View<Material>): Question[];
  /** Throws a skip if the questions themselves may have brought the miss about. */
  requireFair?(miss: Miss): Promise<void>;
}

/** For a service whose uploads are in force at once. */
export function liveEntry<Material>({ staged, finalized }: View<Material>): Entry<Material> | undefined {
  return staged ?? finalized;
}

/** For such a service: what the last step has put out of force, or kept from coming into it. */
export function deadEntries<Material>({ staged, finalized, gone }: View<Material>): Entry<Material>[] {
  return staged && finalized ? [finalized, ...gone] : gone;
}
