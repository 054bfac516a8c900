import { CannotJudge } from '../../support/errors.js';
import type { Xml } from './xml.js';

/** The device answered with at least one rpc-error of severity error. */
export class Refusal extends CannotJudge {
  readonly tags: string[];
  readonly summary: string;

  constructor(request: string, errors: readonly Xml[]) {
    const details = (error: Xml): string =>
      ['error-app-tag', 'error-path', 'error-message'].flatMap((name) => error.text(name) || []).join('; ');
    const summary = errors
      .slice(0, 3)
      .map((error) => `${error.text('error-tag') ?? 'no error-tag'} (${details(error)})`.replace(' ()', ''))
      .join(', ');
    super(`NETCONF ${request} was refused with ${summary}`);
    this.summary = summary;
    this.tags = errors.flatMap((error) => error.text('error-tag') ?? []);
  }

  /** The caller was turned away, or the device is full or busy, which says nothing about the request. */
  get isInconclusive(): boolean {
    return this.tags.some((tag) => ['access-denied', 'resource-denied', 'lock-denied', 'in-use'].includes(tag));
  }
}

/** Any other failure still throws, so it cannot pass for a refusal. */
export async function orNetconfRefusal<T>(request: Promise<T>): Promise<T | Refusal> {
  try {
    return await request;
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

export function replyText(answer: unknown): string {
  return answer instanceof Refusal ? `refused with ${answer.summary}` : 'accepted';
}
