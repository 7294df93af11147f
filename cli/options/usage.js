'use strict';

// The commands and their options, for the parser and for --help.

/**
 * @typedef {object} Option
 * @property {'string' | 'boolean'} type
 * @property {string} help
 * @property {string} [value] its name in the help
 * @property {readonly string[]} [choices]
 * @property {string} [short]
 * @property {boolean} [multiple]
 * @property {'any' | 'same'} [mayRepeat] with which values it may be given again, if it is not `multiple`
 * @property {boolean} [isAlwaysAccepted] also by a command that does not offer it
 */

const OPTIONS = /** @type {const} */ ({
  client: { type: 'string', multiple: true, value: 'ID', help: 'The holder has the scopes of this client' },
  role: { type: 'string', multiple: true, value: 'ID', help: 'The holder assumes this role' },
  scope: { type: 'string', multiple: true, value: 'SCOPE', help: 'The holder has this scope' },
  'no-anonymous': { type: 'boolean', help: 'Leave out assume:anonymous, which callers have' },
  task: { type: 'string', value: 'FILE', help: 'Check what creating these tasks requires' },
  'scheduler-id': { type: 'string', value: 'ID', help: 'The scheduler id that taskgraph will set' },
  any: { type: 'boolean', help: 'Find the holders of anything under a prefix' },
  'only-scopes': { type: 'string', multiple: true, value: 'PREFIX', help: 'Look only at scopes that start with this' },
  'only-holders': { type: 'string', multiple: true, value: 'PREFIX', help: 'Look only at ids that start with this' },
  'trust-pull-requests': {
    type: 'string',
    multiple: true,
    value: 'REPO',
    help: 'Only collaborators get its :pull-request role',
  },
  'fail-on': {
    type: 'string',
    value: 'WHAT',
    choices: ['change', 'gain', 'strangers', 'never'],
    help: 'Exit 1 on: change, gain, strangers or never',
  },
  'roles-only': { type: 'boolean', help: 'Leave clients out, and answer for the roles' },
  strict: { type: 'boolean', help: 'Fail on warnings too' },
  all: { type: 'boolean', isAlwaysAccepted: true, help: 'Unfold every list' },
  json: { type: 'boolean', help: 'Print JSON' },
  'no-color': { type: 'boolean', help: 'Print no colour' },
  from: { type: 'string', multiple: true, value: 'PATH', help: 'Read roles and clients from a file, folder or -' },
  'root-url': {
    type: 'string',
    value: 'URL',
    mayRepeat: 'same',
    help: 'Fetch roles and clients from this deployment',
  },
  timeout: { type: 'string', value: 'SECONDS', mayRepeat: 'any', help: 'How long a request may take; by default 20' },
  help: { type: 'boolean', short: 'h', isAlwaysAccepted: true, help: 'Print this' },
  version: { type: 'boolean', short: 'V', help: 'Print the version' },
});

/** @typedef {keyof typeof OPTIONS} OptionName */

/** @type {OptionName[]} */
const COMMON_OPTIONS = ['from', 'root-url', 'timeout', 'json', 'no-color'];
/** @type {OptionName[]} */
const HOLDER = ['client', 'role', 'scope', 'no-anonymous'];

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
    options: [...HOLDER, 'trust-pull-requests', 'all'],
    examples: ['why live.log --from roles.json', 'why https://tc.example.com/tasks/Ab3dEf6hQ1jKlMn0pQrStg'],
    details: [
      'It reads a pasted message, a log, or the log of a linked task. The text says',
      'who was refused, unless --client, --role or --scope does.',
      'Exit 0 if every refusal is granted by now, and 1 if not or if that is unknown.',
    ],
  },
  check: {
    forms: ['check HOLDER REQUIRED...', 'check [HOLDER] --task FILE'],
    summary: 'Will this request, or this task, be allowed?',
    operands: [0, Infinity],
    options: [...HOLDER, 'task', 'scheduler-id', 'trust-pull-requests', 'all'],
    examples: [
      'check --client project/app/bot secrets:get:app/key',
      'check --role project:app:ci --task task-graph.json',
    ],
    details: [
      REQUIRED_MEANS,
      'FILE has a task, an array of tasks, a task graph, a hook, or a rendered',
      '.taskcluster.yml. The last two name their own holder.',
      'Exit 0 if it is granted, and 1 if it is refused or there is no holder.',
    ],
  },
  expand: {
    forms: ['expand (--client ID | --role ID | --scope SCOPE)...'],
    summary: 'Which scopes does this holder have?',
    operands: [0, 0],
    options: HOLDER,
    examples: ['expand --role project:app:ci'],
    details: ['It prints the scopes that they have together, with all that their roles grant.'],
  },
  who: {
    forms: ['who REQUIRED', "who --any 'PREFIX*'"],
    summary: 'Which roles and clients have this?',
    operands: [1, 1],
    options: ['any', 'no-anonymous', 'trust-pull-requests', 'roles-only', 'all'],
    examples: ['who secrets:get:app/key', "who --any 'secrets:get:app/*'"],
    details: [REQUIRED_MEANS, 'Exit 0 if anyone has it, and 1 if no one does.'],
  },
  diff: {
    forms: ['diff [OLD] NEW'],
    summary: 'What does this change to roles and clients grant?',
    operands: [1, 2],
    options: ['fail-on', 'only-scopes', 'only-holders', 'trust-pull-requests', 'roles-only', 'all'],
    examples: [
      'diff tc-admin.json --root-url https://tc.example.com',
      'diff old/ new/ --fail-on gain --only-scopes secrets:',
    ],
    details: [
      'OLD and NEW are listings, or the output of `tc-admin generate --json`.',
      'Without OLD, NEW is compared with --from or the deployment.',
      'Exit 0 if no one gains or loses anything, shown or not, and 1 otherwise.',
      'With --fail-on, exit 1 is for what that names, within the --only-… limits,',
      'and a comparison that was only partly made is always exit 2.',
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

module.exports = { COMMANDS, COMMON_OPTIONS, OPTIONS, optionsOf };
