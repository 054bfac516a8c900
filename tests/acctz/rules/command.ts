import {
  CommandService_CmdServiceType as CmdServiceType,
  type RecordResponse,
} from '../../../proto/gen/gnsi/acctz_pb.js';
import { nameIn } from '../../common/enums.js';
import { commandOf, isFlagged, lineOf, plainLine } from '../records.js';
import { acctz } from '../requirements.js';
import type { Command } from '../visit.js';
import { stepsOf } from './actions.js';
import { expectSome, fieldIs, NO_RECORDS, rule, type Expectation } from './rule.js';

function isAbbreviated({ typed, full }: Command): boolean {
  return typed !== full;
}

function isWhole(record: RecordResponse, { typed, full }: Command): boolean {
  return [typed, full].map(plainLine).includes(lineOf(record));
}

function isCut(record: RecordResponse, command: Command): boolean {
  return (
    !isWhole(record, command) &&
    [command.typed, command.full].some((form) => plainLine(form).startsWith(lineOf(record)))
  );
}

/** A record that says that it was cut cannot be held to the whole line. */
function untruncated(records: readonly RecordResponse[], command: Command): RecordResponse[] {
  return records.filter((record) => isWhole(record, command) || !isFlagged(record));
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

export const commandServiceType = rule(acctz.cmd.serviceType, NO_RECORDS, (trails, check) => {
  const typeOf = (record: RecordResponse): string => nameIn(CmdServiceType, commandOf(record)?.serviceType);
  for (const { action, records, subject } of stepsOf(trails, 'command', 'request')) {
    expectSome(check, subject, records, fieldIs(CmdServiceType[action.service], typeOf));
  }
});

export const commandText = rule(acctz.cmd.text, NO_RECORDS, (trails, check) => {
  for (const { action, records, subject } of stepsOf(trails, 'command')) {
    if (!isAbbreviated(action)) expectSome(check, subject, untruncated(records, action), joinsTo(action.typed));
  }
});

export const commandSplit = rule(acctz.cmd.split, NO_RECORDS, (trails, check) => {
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
    if (record) check(subject).observe(fieldsOf(record));
});

export const commandExpanded = rule(
  acctz.cmd.expanded,
  'no abbreviation in profile.cli.abbreviated was accepted and recorded',
  (trails, check) => {
    for (const { action, records, subject } of stepsOf(trails, 'command')) {
      if (isAbbreviated(action)) expectSome(check, subject, untruncated(records, action), joinsTo(action.full));
    }
  },
);

export const commandTruncationFlags = rule(acctz.cmd.truncationFlags, NO_RECORDS, (trails, check) => {
  for (const { action, records, subject } of stepsOf(trails, 'command')) {
    const telling = records.filter((record) => isWhole(record, action) || isCut(record, action));
    expectSome(check, subject, telling, {
      expected: 'no flag on a whole command, and that of the shortened field on a cut one',
      holds: (record) => (isCut(record, action) ? isFlaggedRightly(record) : !isFlagged(record)),
      actual: (record) =>
        `${isCut(record, action) ? 'cut' : 'whole'}, with cmd_istruncated ${commandOf(record)?.cmdIstruncated ?? false} and cmd_args_istruncated ${commandOf(record)?.cmdArgsIstruncated ?? false}`,
    });
  }
});
