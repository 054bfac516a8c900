export interface Place {
  path: string;
  line: number;
}

/** What an import says beside the testbed. No password is ever copied: each becomes an environment variable. */
export class Notes {
  private readonly said = new Map<string, string[]>();
  readonly warnings = new Set<string>();
  private readonly variables = new Set<string>();

  /** The testbed may be wrong without the user's help. */
  warn(place: Place, text: string): void {
    this.warnings.add(this.say(place, `warning: ${text}.`));
  }

  note(place: Place, text: string, details: readonly string[] = []): void {
    this.say(place, `note: ${text}.`, details);
  }

  /** A new variable for a password of this DUT, as a testbed refers to it. `which` says where its value is. */
  password(dut: string, place: Place, which = 'this password', more = ''): string {
    const stem = `${dut.toUpperCase().replace(/\W/g, '_').replace(/^\d/, 'DUT_$&')}_PASSWORD`;
    let name = stem;
    for (let count = 2; this.variables.has(name); count++) name = `${stem}_${count}`;
    this.variables.add(name);
    this.say(place, `export ${which} as ${name}.${more && ` ${more}`}`);
    return `\${${name}}`;
  }

  lines(): string[] {
    return [...this.said].flatMap(([heading, details]) => [heading, ...details.map((line) => `  ${line}`)]);
  }

  private say({ path, line }: Place, text: string, details: readonly string[] = []): string {
    const heading = `${path}:${line}: ${text}`;
    this.said.set(heading, [...details]);
    return heading;
  }
}
