export function print(...lines: string[]): void {
  process.stdout.write(`${lines.join('\n')}\n`);
}

export function warn(...lines: string[]): void {
  process.stderr.write(`${lines.join('\n')}\n`);
}
