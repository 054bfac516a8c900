import { closest, distance } from 'fastest-levenshtein';

/** "Did you mean ...?" if one choice is close to the word, else the choices themselves if they are few. */
export function suggestion(word: string, choices: readonly string[], otherwise = ''): string {
  const simplified = (text: string): string => text.toLowerCase().replace(/[-_]/g, '');
  const candidates = choices.map(simplified);
  const best = choices.length > 0 ? closest(simplified(word), candidates) : undefined;
  if (best !== undefined && distance(simplified(word), best) <= Math.max(2, Math.floor(word.length / 5))) {
    return `Did you mean "${choices[candidates.indexOf(best)] ?? ''}"?`;
  }
  return otherwise || `Use one of: ${choices.join(', ')}.`;
}
