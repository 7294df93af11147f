'use strict';

// The commands and their options, as tables for the parser, and as the lines of --help.

/**
 * @typedef {object} Option
 * @property {'string' | 'boolean'} type
 * @property {string} help
 * @property {string} [value] its name in the help
 * @property {readonly string[]} [choices]
 * @property {string} [short]
 * @property {boolean} [multiple]
 */

const OPTIONS = /** @type {const} */ ({
  client: { type: 'string', multiple: true, value: 'ID', help: 'Check this client' },
  role: { type: 'string', multiple: true, value: 'ID', help: 'Check this role' },
  scope: { type: 'string', multiple: true, value: 'SCOPE', help: 'Check someone who has this scope' },
  'no-anonymous': { type: 'boolean', help: 'Leave out assume:anonymous, which callers have' },
  task: { type: 'string', value: 'FILE', help: 'Check what creating these tasks requires' },
  'scheduler-id': { type: 'string', value: 'ID', help: 'The scheduler id that taskgraph will set' },
  any: { type: 'boolean', help: 'Find whoever has any scope under the prefix' },
  'only-scopes': { type: 'string', multiple: true, value: 'PREFIX', help: 'Look only at scopes that start with this' },
  'only-holders': { type: 'string', multiple: true, value: 'PREFIX', help: 'Look only at ids that start with this' },
  policies: { type: 'string', value: 'FILE', help: "Each repository's pull request policy, in JSON" },
  'old-policies': { type: 'string', value: 'FILE', help: 'The policies before the change' },
  untrusted: { type: 'string', multiple: true, value: 'ROLE', help: 'Count whoever has this role as a stranger' },
  'fail-on': {
    type: 'string',
    value: 'WHAT',
    choices: ['change', 'gain', 'strangers', 'never'],
    help: 'Exit 1 on: change, gain, strangers or never',
  },
  accepted: { type: 'string', value: 'FILE', help: 'Gains of strangers that do not fail' },
  'update-accepted': { type: 'boolean', help: 'Add their other gains to that file, and exit 0' },
  'roles-only': { type: 'boolean', help: 'Leave out clients, and hooks that are not given' },
  strict: { type: 'boolean', help: 'Fail on warnings too' },
  all: { type: 'boolean', help: 'Print long lists in full' },
  json: { type: 'boolean', help: 'Print JSON' },
  'no-color': { type: 'boolean', help: 'Print no colour' },
  from: { type: 'string', multiple: true, value: 'PATH', help: 'Read a listing from a file, a folder or -' },
  'root-url': { type: 'string', value: 'URL', help: 'Fetch roles, clients and hooks from here' },
  timeout: { type: 'string', value: 'SECONDS', help: 'How long a request may take; by default 20' },
  help: { type: 'boolean', short: 'h', help: 'Print this' },
  version: { type: 'boolean', short: 'V', help: 'Print the version' },
});

/** @typedef {keyof typeof OPTIONS} OptionName */

/** @type {OptionName[]} */
const COMMON_OPTIONS = ['from', 'root-url', 'timeout', 'json', 'no-color'];
/** @type {OptionName[]} */
const HOLDER = ['client', 'role', 'scope', 'no-anonymous'];
/** @type {OptionName[]} */
const TRUST = ['policies', 'untrusted'];

/**
 * @typedef {object} Usage
 * @property {string[]} forms
 * @property {string} summary
 * @property {[least: number, most: number]} operands
 * @property {OptionName[]} options beside the common ones
 * @property {string[]} examples
 * @property {string[]} details lines
 */

const REQUIRED_MEANS = 'REQUIRED is a scope or a JSON expression.';

/** @type {Record<string, Usage>} */
const COMMANDS = {
  why: {
    forms: ['why [FILE | LINK]'],
    summary: 'Why was I refused, and what should be granted?',
    operands: [0, 1],
    options: [...HOLDER, ...TRUST, 'all'],
    examples: ['why live.log --from roles.json', 'why https://tc.example.com/tasks/Ab3dEf6hQ1jKlMn0pQrStg'],
    details: [
      'FILE has an error message, or a log with one in it. LINK is the link to a task.',
      'With neither, paste the message. It checks whoever the message names, unless you',
      'name someone else with --client, --role or --scope.',
      'Exit 0 if every refusal is granted by now. Exit 1 if not, or if it cannot tell.',
    ],
  },
  check: {
    forms: ['check HOLDER REQUIRED...', 'check [HOLDER] --task FILE'],
    summary: 'Will this request, or this task, be allowed?',
    operands: [0, Infinity],
    options: [...HOLDER, 'task', 'scheduler-id', ...TRUST, 'all'],
    examples: [
      'check --client project/app/bot secrets:get:app/key',
      'check --role project:app:ci --task task-graph.json',
    ],
    details: [
      REQUIRED_MEANS,
      'FILE has a task, an array of tasks, a task graph, a hook, or a rendered',
      '.taskcluster.yml. For the last two you can leave out HOLDER.',
      'Exit 0 if it is allowed. Exit 1 if it is refused, or you named no one to check.',
    ],
  },
  expand: {
    forms: ['expand (--client ID | --role ID | --scope SCOPE)...'],
    summary: 'Which scopes does this client or role have?',
    operands: [0, 0],
    options: HOLDER,
    examples: ['expand --role project:app:ci'],
    details: ['It prints every scope, including those that come from roles.'],
  },
  who: {
    forms: ['who REQUIRED', "who --any 'PREFIX*'"],
    summary: 'Which roles and clients have this?',
    operands: [1, 1],
    options: ['any', 'no-anonymous', ...TRUST, 'roles-only', 'all'],
    examples: ['who secrets:get:app/key', "who --any 'secrets:get:app/*'"],
    details: [
      REQUIRED_MEANS,
      'It also lists others who can do the same, by a higher priority, read-write',
      'access or starting a hook.',
      'Exit 0 if anyone can do it, and 1 if no one can.',
    ],
  },
  diff: {
    forms: ['diff [OLD] NEW'],
    summary: 'What does this change to roles and clients grant?',
    operands: [1, 2],
    options: [
      'fail-on',
      'accepted',
      'update-accepted',
      ...TRUST,
      'old-policies',
      'only-scopes',
      'only-holders',
      'roles-only',
      'all',
    ],
    examples: [
      'diff tc-admin.json --root-url https://tc.example.com',
      'diff new.json --fail-on strangers --accepted accepted.json',
      'diff old/ new/ --fail-on gain --only-scopes secrets:',
    ],
    details: [
      'OLD and NEW are files or folders of roles and clients, or the output of',
      '`tc-admin generate --json`. Without OLD, it uses --from or the deployment.',
      'Exit 1 if anyone gains or loses a scope, or strangers reach one by a hook.',
      'With --fail-on, exit 1 only for that kind of change. "strangers" is any gain for',
      'people with no special access, such as whoever opens a pull request, or for a',
      'hook that they can start.',
      'A file of policies looks like {"github.com/org/*": "public_restricted"}. With',
      '--fail-on, give --old-policies beside --policies.',
      '--only-scopes and --only-holders affect the exit code only with --fail-on.',
    ],
  },
  lint: {
    forms: ['lint [PATH...]'],
    summary: 'What is wrong with these roles and clients?',
    operands: [0, Infinity],
    options: ['strict', 'roles-only'],
    examples: ['lint roles.json', 'lint --strict --root-url https://tc.example.com'],
    details: ['A PATH is the same as --from PATH.', 'Exit 0 if there are no errors, and 1 otherwise.'],
  },
};

/** @param {string} name a command */
const optionsOf = name => [...COMMANDS[name].options, ...COMMON_OPTIONS];

const CANNOT_ANSWER = 'Exit 2 means that it could not fully answer, and standard error says why.';
const HOLDER_MEANS = 'HOLDER is any mix of --client ID, --role ID and --scope SCOPE.';

/**
 * Two columns, of which the first is as wide as it needs to be.
 * @param {string[][]} rows
 */
function inColumns(rows) {
  const width = Math.max(...rows.map(([first]) => first.length)) + 2;
  return rows.map(([first, second]) => `  ${first.padEnd(width)}${second}`);
}

/** @param {OptionName} name */
function optionRow(name) {
  /** @type {Option} */
  const { short, value, help } = OPTIONS[name];
  return [`${short ? `-${short}, ` : ''}--${name}${value ? ` ${value}` : ''}`, help];
}

/** @param {string} name a command */
function usageOf(name) {
  const { forms } = COMMANDS[name];
  const lines = forms.map((form, i) => `${i === 0 ? 'usage:' : '      '} taskcluster-scopes ${form}`);
  return forms.some(form => form.includes('HOLDER')) ? [...lines, HOLDER_MEANS] : lines;
}

function generalHelp() {
  const commands = Object.entries(COMMANDS);
  const summaries = inColumns(commands.map(([name, { summary }]) => [name, summary]));
  return [
    'usage: taskcluster-scopes COMMAND [options]',
    '',
    ...commands.flatMap(([, { examples }], i) => [summaries[i], `      taskcluster-scopes ${examples[0]}`]),
    '',
    ...inColumns([...COMMON_OPTIONS.map(optionRow), optionRow('version')]),
    '',
    'Without --from or --root-url, it asks the deployment at $TASKCLUSTER_ROOT_URL.',
    "`taskcluster-scopes COMMAND --help` has that command's options and examples.",
    'Exit 0 means yes or clean. Exit 1 means refused, different or errors found.',
    CANNOT_ANSWER,
  ];
}

/** @param {string} name */
function commandHelp(name) {
  const { summary, examples, details } = COMMANDS[name];
  return [
    ...usageOf(name),
    '',
    summary,
    '',
    ...details,
    CANNOT_ANSWER,
    '',
    ...inColumns(optionsOf(name).map(optionRow)),
    '',
    'Examples:',
    ...examples.map(example => `  taskcluster-scopes ${example}`),
  ];
}

/** @param {string} [name] a command */
const helpFor = name => (name === undefined ? generalHelp() : commandHelp(name));

module.exports = { COMMANDS, OPTIONS, helpFor, optionsOf, usageOf };
