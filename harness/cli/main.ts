import { Command, CommanderError, Option } from 'commander';
import { CONSENTS } from '../judging/options.js';
import { WorkerThread } from '../runner/worker-thread.js';
import { CannotJudge, messageOf, UsageError } from '../support/errors.js';
import { PACKAGE_NAME, PACKAGE_VERSION } from '../support/package.js';
import { printable } from '../support/text.js';
import { consents, repeatable, shard, wholeNumber } from './arguments.js';
import { EXIT } from './exit-codes.js';
import { warn } from './output.js';
import type { RunFlags } from './run.js';

/** Each command is loaded only when it is used, and resolves to its exit code. */
function action<Args extends unknown[]>(
  load: () => Promise<(...args: Args) => number | Promise<number>>,
): (...args: Args) => Promise<void> {
  return async (...args) => {
    process.exitCode = await (await load())(...args);
  };
}

const journeyOption = (): Option =>
  new Option('--journey <pattern>', "an id or glob in any letter case, such as 'acctz-*'; repeatable").argParser(
    repeatable,
  );
const dutOption = (): Option => new Option('--dut <name>', 'only this DUT; repeatable').argParser(repeatable);
const shardOption = (): Option =>
  new Option('--shard <i/n>', "only the I-th of N shares of the testbed's DUTs").argParser(shard);
const outOption = (): Option => new Option('--out <dir>', 'the folder for reports').default('reports');
const baselineOption = (): Option =>
  new Option('--baseline <file>', 'fail only on what is worse than in this report.json');
const certifyOption = (): Option =>
  new Option('--certify', 'exit with 3 unless every device is shown to conform').default(false);
const jobsOption = (): Option =>
  new Option('--jobs <n>', 'how many DUTs run side by side').argParser(wholeNumber(1, 10_000));
const allowOption = (): Option =>
  new Option(
    '--allow <list>',
    `consent to what disrupts or cannot be undone: ${Object.keys(CONSENTS).join(', ')}, all or none (default: all for an embedded or container DUT, else none)`,
  ).argParser(consents);
const slowOption = (): Option => new Option('--slow', 'include the journeys that wait for minutes').default(false);
const verboseOption = (): Option =>
  new Option('--verbose', 'show the exchange with each device on standard error, with secrets masked').default(false);
const portNumber = wholeNumber(0, 65_535);

const program = new Command(PACKAGE_NAME)
  .description('Tells whether a device does what the gNSI and OpenConfig specifications say.')
  .version(PACKAGE_VERSION)
  .addHelpText(
    'after',
    '\nExit codes: 0 no failure found; 1 a check failed; 2 bad usage or testbed; 3 could not be judged or certified; 130 interrupted.',
  )
  .exitOverride();

program
  .command('run')
  .description('run journeys against each DUT of a testbed')
  .argument('[testbed]', 'a testbed YAML file; without it, the embedded reference router')
  .addOption(journeyOption())
  .addOption(dutOption())
  .addOption(outOption())
  .option('--strict', 'a missed SHOULD fails', false)
  .option('--seed <n>', 'draws other generated policies and sequences (default: 1)', wholeNumber(0, 2 ** 31))
  .addOption(
    new Option('--reading <reading>', 'judge by the specifications, or by the letter of the test plans')
      .choices(['spec', 'plan'])
      .default('spec'),
  )
  .addOption(allowOption())
  .addOption(slowOption())
  .addOption(verboseOption())
  .addOption(baselineOption())
  .addOption(certifyOption())
  .option('--despite-leftovers', 'start on a device that shows test material which cannot be removed', false)
  .addOption(jobsOption())
  .addOption(shardOption())
  .addOption(
    new Option('--dry-run', 'list each change that the run would make and its consent, without contacting any device')
      .default(false)
      .conflicts(['baseline', 'certify']),
  )
  .action((testbed: string | undefined, flags: RunFlags) => {
    if (flags.dryRun) return action(async () => (await import('./dry-run.js')).dryRun)(testbed, flags);
    WorkerThread.warmUp({ startsRouter: testbed === undefined });
    return action(async () => (await import('./run.js')).run)(testbed, flags);
  });

program
  .command('list')
  .description('list the journeys and requirements')
  .argument('[testbed]', 'a testbed YAML file, whose own journeys are listed too')
  .option('--json', 'as JSON', false)
  .action(action(async () => (await import('./list.js')).list));

program
  .command('explain')
  .description('show a requirement or journey: statement, level, source and ruling')
  .argument('<id>', 'such as acctz.authz.deny or ACCTZ-3.1')
  .argument('[testbed]', 'a testbed YAML file, whose own journeys are known too')
  .action(action(async () => (await import('./explain.js')).explain));

program
  .command('doctor')
  .description('show what is reachable, which MUST rows a run can judge, and what would open the rest; changes nothing')
  .argument('<testbed>', 'a testbed YAML file')
  .addOption(dutOption())
  .addOption(journeyOption())
  .addOption(allowOption())
  .addOption(slowOption())
  .addOption(verboseOption())
  .option('--json', 'print JSON, with the ids of the rows', false)
  .action(action(async () => (await import('./doctor.js')).doctor));

program
  .command('import')
  .description('print an Ondatra binding, a containerlab lab or a KNE topology as a testbed')
  .argument(
    '<source>',
    'a binding; a deployed containerlab folder, its topology or the JSON of "containerlab inspect"; the output of "kne topology service"; or - for standard input',
  )
  .option('--platform <name>', 'for the devices whose vendor or kind has none')
  .action(action(async () => (await import('./import.js')).importCommand));

program
  .command('restore')
  .description('undo what a killed run left behind: by its journal, and by the names of test material')
  .argument('<testbed>', 'the testbed of that run')
  .addOption(dutOption())
  .addOption(shardOption())
  .option('--discard', 'forget the changes without undoing them, such as after a factory reset', false)
  .option('--force', 'take a run on another machine, whose mark is on the device, to be over', false)
  .action(action(async () => (await import('./restore.js')).restore));

program
  .command('diff')
  .description('show the regressions and fixes between two reports; exits with 1 if there is a regression')
  .argument('<old>', 'a report.json')
  .argument('<new>', 'a report.json')
  .action(action(async () => (await import('./diff.js')).diff));

program
  .command('merge')
  .description('join the reports of shards into one, and exit as a single run would')
  .argument('<report...>', 'the report.json of each shard')
  .addOption(outOption())
  .addOption(baselineOption())
  .addOption(certifyOption())
  .action(action(async () => (await import('./merge.js')).merge));

program
  .command('serve')
  .description('run the reference router until SIGINT or SIGTERM')
  .option('--testbed-out <file>', 'write a testbed that describes the router, once it is ready')
  .option('--ca-out <file>', "write the CA of the router's certificate, for other gRPC clients")
  .option('--ca-key-out <file>', "write that CA's key, to issue client certificates that the router trusts")
  .option('--fault <name>', 'break a requirement on purpose; repeatable', repeatable)
  .option('--variation <name>', 'behave in another legal way; repeatable', repeatable)
  .option('--list', 'list the faults and variations, and exit', false)
  .option('--listen <address>', 'the address to listen on (default: 127.0.0.1)')
  .option('--grpc-port <port>', 'default: a free one', portNumber)
  .option('--gribi-port <port>', 'also serve gRIBI on a gRPC server of its own', portNumber)
  .option('--p4rt-port <port>', 'also serve P4Runtime on a gRPC server of its own', portNumber)
  .option('--ssh-port <port>', 'default: a free one', portNumber)
  .option('--https-port <port>', 'default: a free one', portNumber)
  .option(
    '--backlog <n>',
    'start with this many old accounting records, beyond the default depth',
    wholeNumber(0, 10_000_000),
  )
  .option('--console-port <port>', 'default: a free one', portNumber)
  .option('--history-depth <n>', 'how many accounting records are kept (default: 1000)', wholeNumber(1, 10_000_000))
  .option('--reboot-seconds <n>', 'how long a reboot keeps it down (default: less than one)', wholeNumber(1, 3600))
  .action(action(async () => (await import('./serve.js')).serve));

program
  .command('selftest')
  .description("check that the suite catches each of the router's faults and tolerates each variation")
  .addOption(journeyOption())
  .addOption(outOption())
  .addOption(jobsOption())
  .option('--seed <n>', 'draws other pairs of faults and combinations of variations', wholeNumber(0, 2 ** 31), 1)
  .action(action(async () => (await import('./selftest.js')).selftest));

// A reader that has gone, like `head` or a closed terminal, must not stop a run before it has undone its changes.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT.usage;
  } else {
    const isExpected = error instanceof UsageError || error instanceof CannotJudge;
    warn(...`${isExpected ? '' : 'A fault in the suite itself: '}${messageOf(error)}`.split('\n').map(printable));
    process.exitCode = error instanceof UsageError ? EXIT.usage : EXIT.notJudged;
  }
});
