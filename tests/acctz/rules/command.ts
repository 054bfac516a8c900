import { restingOn } from '../../../harness/kit/journey.js';
import {
  CommandService_CmdServiceType as CmdServiceType,
  type RecordResponse,
} from '../../../proto/gen/gnsi/acctz_pb.js';
import { nameIn } from '../../common/enums.js';
import { acctz } from '../requirements.js';
import { commandOf, isFlagged, lineOf, plainLine } from '../tools/records.js';
import type { Trail } from '../tools/trail.js';
import type { Command } from '../tools/visit.js';
import { whyNoRecords } from './absence.js';
import { stepsOf } from './actions.js';
import { expectSome, fieldIs, quotable, rule, type Expectation } from './rule.js';

function isAbbreviated({ typed, full }: Command): boolean {
  return typed !== full;
}

function isWhole(record: RecordResponse, { typed, full }: Command): boolean {
  return [typed, full].map(plainLine).includes(lineOf(record));
}

/**
 * Whether the record has only the start of the line. Without the flag, that is a wrong text and no cut if no argument is
 * left, or if the device records a longer line with more arguments whole.
 */
function isCut(record: RecordResponse, command: Command, trails: readonly Trail[]): boolean {
  const line = lineOf(record);
  const isStart = [command.typed, command.full].some((form) => plainLine(form).startsWith(line));
  if (isWhole(record, command) || !isStart) return false;
  const argumentsIn = (other: RecordResponse): number => commandOf(other)?.cmdArgs.length ?? 0;
  const isLarger = (other: RecordResponse): boolean =>
    lineOf(other).length > line.length && (argumentsIn(other) > argumentsIn(record) || argumentsIn(record) === 0);
  const hasRoom = stepsOf(trails, 'command').some(({ action, records }) =>
    records.some((other) => isWhole(other, action) && isLarger(other)),
  );
  return isFlagged(record) || (line.includes(' ') && !hasRoom);
}

/** A record that was cut cannot be held to the whole line. Whether it says so is another row. */
function untruncated(records: readonly RecordResponse[], command: Command, trails: readonly Trail[]): RecordResponse[] {
  return records.filter((record) => !isCut(record, command, trails));
}

/** Whether a command that had nothing to expand is recorded wrongly. */
function garblesText(trails: readonly Trail[]): boolean {
  return stepsOf(trails, 'command').some(({ action, records }) => {
    const uncut = untruncated(records, action, trails);
    return !isAbbreviated(action) && uncut.length > 0 && !uncut.some((record) => isWhole(record, action));
  });
}

function fieldsOf(record: RecordResponse): string {
  return `cmd ${JSON.stringify(commandOf(record)?.cmd)}, cmd_args ${JSON.stringify(commandOf(record)?.cmdArgs)}`;
}

/** If any argument is left, it is the arguments that were cut. Otherwise either flag will do. */
function isFlaggedRightly(record: RecordResponse): boolean {
  const command = commandOf(record);
  return command?.cmdArgs.length ? command.cmdArgsIstruncated : isFlagged(record);
}

function joinsTo(line: string): Expectation {
  return fieldIs(`"${plainLine(line)}"`, (record) => `"${lineOf(record)}"`);
}

export const commandRecorded = rule(
  acctz.cmd.recorded,
  'the device ran none of the commands in profile.cli.permitted',
  (trails, check) => {
    for (const { action, records, subject } of stepsOf(trails, 'command', 'request')) {
      if (action.outcome === 'permitted')
        check(subject).holds(records.length > 0, 'a cmd_service record', records.length > 0 ? 'recorded' : 'none');
    }
  },
);

export const commandServiceType = rule(acctz.cmd.serviceType, whyNoRecords, (trails, check) => {
  const typeOf = (record: RecordResponse): string => nameIn(CmdServiceType, commandOf(record)?.serviceType);
  for (const { action, records, subject } of stepsOf(trails, 'command', 'request')) {
    expectSome(check, subject, records, fieldIs(CmdServiceType[action.service], typeOf));
  }
});

export const commandText = rule(acctz.cmd.text, whyNoRecords, (trails, check) => {
  for (const { action, records, subject } of stepsOf(trails, 'command')) {
    if (!isAbbreviated(action)) expectSome(check, subject, untruncated(records, action, trails), joinsTo(action.typed));
  }
});

export const commandSplit = rule(acctz.cmd.split, whyNoRecords, (trails, check) => {
  for (const { action, records, subject } of stepsOf(trails, 'command')) {
    const [firstWord, ...rest] = plainLine(action.full).split(' ');
    expectSome(check, subject, records, {
      expected: 'the name in cmd, and the arguments in cmd_args',
      holds(record) {
        const { cmd = '', cmdArgs = [] } = commandOf(record) ?? {};
        // No source says where the name of a CLI command ends. That of a shell command is its first word.
        const hasName = action.service === CmdServiceType.SHELL ? cmd === firstWord : cmd !== '';
        return hasName && (rest.length === 0 || cmdArgs.length > 0);
      },
      actual: fieldsOf,
    });
  }
  for (const {
    records: [record],
    subject,
  } of stepsOf(trails, 'request'))
    if (record) check(subject).observe(quotable(record, fieldsOf(record)));
});

export const commandExpanded = rule(
  acctz.cmd.expanded,
  (trails, dut) =>
    stepsOf(trails, 'command').some(({ action }) => isAbbreviated(action))
      ? whyNoRecords(trails, dut)
      : 'the CLI accepted no abbreviation of profile.cli.abbreviated',
  (trails, check) => {
    for (const { action, records, subject } of stepsOf(trails, 'command')) {
      const uncut = isAbbreviated(action) ? untruncated(records, action, trails) : [];
      if (uncut.length > 0 && !uncut.some((record) => isWhole(record, action)) && garblesText(trails))
        check(subject).skip(restingOn(acctz.cmd.text, 'commands are not recorded as typed'));
      else expectSome(check, subject, uncut, joinsTo(action.full));
    }
  },
);

export const commandTruncationFlags = rule(acctz.cmd.truncationFlags, whyNoRecords, (trails, check) => {
  for (const { action, records, subject } of stepsOf(trails, 'command')) {
    const telling = records.filter((record) => isWhole(record, action) || isCut(record, action, trails));
    expectSome(check, subject, telling, {
      expected: 'no flag on a whole command, and that of the shortened field on a cut one',
      holds: (record) => (isCut(record, action, trails) ? isFlaggedRightly(record) : !isFlagged(record)),
      actual: (record) =>
        `${isCut(record, action, trails) ? 'cut' : 'whole'}, with cmd_istruncated ${commandOf(record)?.cmdIstruncated ?? false} and cmd_args_istruncated ${commandOf(record)?.cmdArgsIstruncated ?? false}`,
    });
  }
});
