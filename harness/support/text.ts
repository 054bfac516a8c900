/** Controls, lone surrogates, non-characters, and the marks that reorder or break a line. */
const UNSAFE = /[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}\p{Bidi_Control}\u2028\u2029]/gu;

/** Text from a device or a user, on one line, with nothing that a terminal or an XML parser would act on. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => {
    const code = character.codePointAt(0) ?? 0;
    if (character === '\n') return '\\n';
    return code <= 0xff ? `\\x${code.toString(16).padStart(2, '0')}` : `\\u{${code.toString(16)}}`;
  });
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Most text is printable ASCII without markup. */
const PLAIN = /^[ !#-%'-;=?-~]*$/;

/** For XML and HTML, in content and in attributes with double quotes. */
export function escapedXml(text: string): string {
  if (PLAIN.test(text)) return text;
  return printable(text)
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replaceAll('"', '&quot;');
}
