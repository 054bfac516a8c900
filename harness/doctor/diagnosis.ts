import type { Gap } from '../platforms/schema.js';

export interface Diagnosis {
  /** A `problem` keeps journeys from being judged. A `note` only makes the suite skip something. */
  status: 'ok' | 'note' | 'problem';
  topic: string;
  text: string;
  /** Which of the profile's remedies would mend it. Only for what the device was seen to do. */
  gap?: Gap;
}

export function ok(topic: string, text: string): Diagnosis {
  return { status: 'ok', topic, text };
}

export function note(topic: string, text: string, gap?: Gap): Diagnosis {
  return { status: 'note', topic, text, gap };
}

export function problem(topic: string, text: string, gap?: Gap): Diagnosis {
  return { status: 'problem', topic, text, gap };
}
