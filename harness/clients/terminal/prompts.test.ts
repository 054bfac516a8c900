import { Duplex } from 'node:stream';
import { expect, test, vi } from 'vitest';
import { handleOn } from '../../../tests/support/device.js';
import { CliSession, outcomeOf } from './cli.js';
import { learntPromptOf, patternOf } from './learnt-prompt.js';
import { Terminal } from './terminal.js';

const PROMPT = 'edge1# ';
const LOG = 'Dec 19 10:00:01.123 UTC: exec[42]: %SEC-6-LOGIN : Error: Authorization denied for bob\r\n';

/** `answer` gives what the device prints for each thing that is typed. */
function cliOf(greeting: string, answer: (keys: string) => string, prompt = '^edge1# $', seconds = 20) {
  const dut = handleOn({ profile: { cli: { prompt }, deadlines: { quiet: 0.02, prompt: seconds } } });
  const typed: string[] = [];
  const stream = new Duplex({
    read: () => undefined,
    write(chunk: Buffer, _encoding, done) {
      typed.push(chunk.toString());
      stream.push(answer(chunk.toString()));
      done();
    },
  });
  stream.push(greeting);
  return { dut, typed, stream, session: new CliSession(new Terminal(stream, 'a terminal', dut), dut.profile.cli) };
}

const plainly = (keys: string, end = PROMPT) => (keys === '\r' ? `\r\n${end}` : `${keys}\nVersion 1\r\n${end}`);

test.for([
  ['a log message', LOG],
  ['a log message on a line of its own', `\r\n${LOG}`],
  ['unknown words', 'the fan has stopped\r\n'],
  ['unknown words without a line end', '\r\nthe fan has stopped'],
  ['a line that overwrites it', '\r\x1b[Klink down\r\n'],
  ['a status bar', '\x1b7\x1b[40;1H\r\nCurrent mode: running\x1b8'],
  ['a message and the prompt again', `${LOG}${PROMPT}`],
])('a prompt is found although %s follows it each time', async ([, noise = '']) => {
  const { session, dut } = cliOf(PROMPT + noise, (keys) => plainly(keys) + noise);
  await session.start();
  const output = await session.run('show version');
  expect(output.split('\n')[0]).toBe('Version 1');
  expect(outcomeOf(output, dut.profile.cli)).toBe('ran');
});

test('a prompt is found amid output that never pauses', async () => {
  const { session, stream } = cliOf(PROMPT, plainly);
  const chatter = setInterval(() => stream.push('tick\r\n'), 1);
  const output = await session
    .start()
    .then(() => session.run('show version'))
    .finally(() => clearInterval(chatter));
  expect(output).toContain('Version 1');
});

test('a log message within the echo is no part of the output', async () => {
  const { session } = cliOf(PROMPT, () => `show ver${LOG}sion\r\nVersion 1\r\n${PROMPT}`);
  await session.start();
  expect(await session.run('show version')).toBe('Version 1');
});

test('a device that waits for a key, or for the place of the cursor, gets it', async () => {
  await cliOf('Press RETURN to get started.\r\n', plainly, undefined, 4).session.start();
  const { session, typed } = cliOf('\x1b[6n', () => PROMPT);
  await session.start();
  expect(typed).toEqual(['\x1b[40;200R']);
});

test('Enter is never pressed at a question', async () => {
  const asking = cliOf(PROMPT, (keys) => `${keys}\n${PROMPT}noise\r\nErase everything? [confirm]`, undefined, 1);
  await asking.session.start();
  await expect(asking.session.run('erase')).rejects.toThrow(/timed out.*\[confirm\]/);
  expect(asking.typed).toEqual(['erase\r']);

  const secret = cliOf(PROMPT, (keys) => `${keys}\nPassword: the fan has stopped\r\n`);
  await secret.session.start();
  await secret.session.run('enable', '^Password: $');
  expect(secret.typed).toEqual(['enable\r']);
});

test("a prompt that the profile does not match is learnt, and a banner's line is not", async () => {
  const odd = 'RP/0/RSP1:ann@edge[1]> ';
  const { session, dut } = cliOf(odd, (keys) => plainly(keys, odd));
  await session.start();
  expect(await session.run('show version')).toBe('Version 1');
  expect(learntPromptOf(dut).pattern).toBe(patternOf(odd));
  expect('RP/0/RSP0:bob@edge[1](config)#').toMatch(new RegExp(patternOf(odd)));
  expect('100%').not.toMatch(new RegExp(patternOf(odd)));

  const banner = cliOf('# Keep out #', plainly);
  await banner.session.start();
  expect(learntPromptOf(banner.dut).pattern).toBeUndefined();
});

test('a first prompt that silence has followed is known again, and a banner like it is not', async () => {
  const dut = handleOn({ profile: { cli: { prompt: '^edge1# $' }, deadlines: { quiet: 0.02 } } });
  async function waitsAt(...pieces: string[]) {
    const stream = new Duplex({ read: () => undefined, write: (_chunk, _encoding, done) => done() });
    const terminal = new Terminal(stream, 'a terminal', dut);
    const hasMoreWithin = terminal.hasMoreWithin.bind(terminal);
    const waits = vi.spyOn(terminal, 'hasMoreWithin').mockImplementation((ms) => {
      const more = hasMoreWithin(pieces.length > 0 ? 10_000 : ms);
      if (pieces.length > 0) stream.push(pieces.shift());
      return more;
    });
    stream.push(pieces.shift());
    await new CliSession(terminal, dut.profile.cli).start();
    return waits.mock.calls.length;
  }
  expect([await waitsAt(PROMPT), await waitsAt(PROMPT)]).toEqual([1, 0]);
  const banner = [`Welcome\r\n${PROMPT}`, `is the prompt\r\n${PROMPT}`];
  expect([await waitsAt(...banner), await waitsAt(...banner)]).toEqual([2, 1]);
});
