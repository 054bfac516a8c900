// Tells the formats apart by their content.
import { oddityHint, positionOf, refuseFence, refuseUndecoded } from '../testbed/characters.js';
import { readTyped } from '../testbed/source.js';
import { jsonSource } from './common/documents.js';
import { refusal, type Duts, type Job } from './common/importer.js';
import { TextMessage } from './common/message.js';
import { parseTextFormat, TextFormatError, withoutComments } from './common/text-format.js';
import { importFolder, importJson, importTopology } from './containerlab/entries.js';
import { isFolder } from './containerlab/folder.js';
import { ASK_KNE, importKne } from './kne.js';
import { importBinding } from './ondatra/binding.js';

const FORMATS =
  'Give an Ondatra binding, a containerlab folder or topology, or the output of ' +
  '"containerlab inspect --format json" or "kne topology service".';

/** What people are likely to try, though it cannot be imported. */
const NEAR_MISSES: [RegExp, string][] = [
  [/^.*\bno containers found/im, 'the lab has no containers. Run "containerlab deploy" first.'],
  [
    /^([IWEF]\d{4} \d\d:\d\d|(\d\d:\d\d:\d\d |\S+\[\d+m)?(INFO|WARN|ERRO|DEBU)[A-Z]*[[ ]|time=")/m,
    'this is a line of a log. Import only the standard output of the command, without 2>&1.',
  ],
  [/^Pods:$/m, 'this is the output of "kne show", which has no fixed form. Give that of "kne topology service FILE".'],
  [/^(╭─|\+-[-+]+\n\| |lab_name,labPath,)/m, 'this is a table of "containerlab inspect". Run it with --format json.'],
  [/^nodes:\s*\n\s*- /m, `this KNE topology has no addresses. ${ASK_KNE}`],
  [/^version: *\d+\s*$(?=[^]*^duts:)/m, 'this is a testbed already. Give it to "gnsi-conformance run".'],
  [/^all:\s*\n\s+(vars|children):/m, 'this is an Ansible inventory. Give the containerlab folder that holds it.'],
];

export function importPath(path: string, job: Job): Duts {
  return isFolder(path) ? importFolder(path, job) : importText(path, readTyped(path), job);
}

/** `path` names the input in messages. Files that go with it are looked for beside it. */
export function importText(path: string, text: string, job: Job): Duts {
  const code = withoutComments(text);
  if (!code.trim())
    throw refusal({ path, line: 1 }, `it is empty. If a command wrote it, check that the lab is up. ${FORMATS}`);
  refuseFence(path, text);
  if (/^\s*(\[|\{(?!\{)|\/[/*][^]*\n[[{])/.test(code)) return importJson(jsonSource(path, text), job);
  if (/^\s*["']?topology["']?\s*:/m.test(code)) return importTopology(path, text, job);
  for (const [sign, problem] of NEAR_MISSES) {
    const offset = code.search(sign);
    if (offset >= 0) throw refusal({ path, line: positionOf(code, offset).line }, problem);
  }
  // A key with nothing after it is YAML, unless a brace follows. So this is a topology with a mistake.
  if (/^\s*(nodes|kinds):\s*\n\s*[\w"]/m.test(code) || /\.clab\.ya?ml$/.test(path))
    return importTopology(path, text, job);
  refuseUndecoded(path, code);
  try {
    return importProtobuf(path, text, job);
  } catch (error) {
    if (!(error instanceof TextFormatError)) throw error;
    const { line, message } = error;
    const cure = /\b(duts|nodes)\b/.test(code) ? cureOf(message) : ` ${FORMATS}`;
    throw refusal({ path, line }, `${message}.${cure}${oddityHint(code, [line])}`);
  }
}

/** A message with a second sentence has its own. */
function cureOf(message: string): string {
  if (message.includes('. ')) return '';
  return message.endsWith('end of the file') ? ' Close each brace, or get the whole file.' : ' Correct that line.';
}

function importProtobuf(path: string, text: string, job: Job): Duts {
  const fields = parseTextFormat(text);
  const has = (name: string): boolean => fields.some((field) => field.name === name);
  if (has('duts')) return importBinding(new TextMessage(fields), path, job);
  if (has('nodes')) return importKne(new TextMessage(fields), path, job);
  throw refusal({ path, line: 1 }, `there are no duts and no nodes. ${FORMATS}`);
}
