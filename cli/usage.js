'use strict';

// The commands and their options, for the parser and for --help.

const OPTIONS = /** @type {const} */ ({
  client: { type: 'string', multiple: true, value: 'ID', help: 'The holder has the scopes of this client' },
  role: { type: 'string', multiple: true, value: 'ID', help: 'The holder assumes this role' },
  scope: { type: 'string', multiple: true, value: 'SCOPE', help: 'The holder has this scope' },
  'no-anonymous': { type: 'boolean', help: 'Leave out assume:anonymous, which every caller has' },
  task: { type: 'string', value: 'FILE', help: 'Check what creating these tasks requires' },
  'scheduler-id': { type: 'string', value: 'ID', help: "The scheduler id that a task graph's tasks will get" },
  any: { type: 'boolean', help: 'Find the holders of anything under a prefix' },
  'only-scopes': { type: 'string', value: 'PREFIX', help: 'Show only these scopes' },
  'only-holders': { type: 'string', value: 'PREFIX', help: 'Show only these roles and clients, and anonymous' },
  strict: { type: 'boolean', help: 'Fail on warnings too' },
  all: { type: 'boolean', help: 'Unfold every list' },
  json: { type: 'boolean', help: 'Print JSON' },
  from: { type: 'string', multiple: true, value: 'PATH', help: 'Read roles and clients from a file, a folder or -' },
  'root-url': { type: 'string', value: 'URL', help: 'Or fetch them; default $TASKCLUSTER_ROOT_URL' },
  timeout: { type: 'string', value: 'SECONDS', help: 'For each request; default 20' },
  help: { type: 'boolean', short: 'h', help: 'Print this' },
  version: { type: 'boolean', help: 'Print the version' },
});

/** @typedef {keyof typeof OPTIONS} OptionName */

/** @type {OptionName[]} */
const COMMON = ['all', 'json', 'from', 'root-url', 'timeout'];
/** @type {OptionName[]} */
const HOLDER = ['client', 'role', 'scope', 'no-anonymous'];

/**
 * @typedef {object} Usage
 * @property {string[]} forms
 * @property {string} summary
 * @property {[least: number, most: number]} operands
 * @property {OptionName[]} options
 * @property {string[]} examples
 * @property {string[]} details lines
 */

const HOLDER_MEANS = 'HOLDER is any mix of --client, --role and --scope.';
const REQUIRED_MEANS = 'REQUIRED is a scope or a JSON expression.';

/** @type {Record<string, Usage>} */
const COMMANDS = {
  why: {
    forms: ['why [FILE | LINK]'],
    summary: 'Why was I refused, and what should be granted?',
    operands: [0, 1],
    options: [...HOLDER, ...COMMON],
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
    options: [...HOLDER, 'task', 'scheduler-id', ...COMMON],
    examples: [
      'check --client project/app/bot secrets:get:app/key',
      'check --role project:app:ci --task task-graph.json',
    ],
    details: [
      HOLDER_MEANS,
      REQUIRED_MEANS,
      'FILE has a task, an array of tasks, a task graph, a hook, or a rendered',
      '.taskcluster.yml. The last two name their own holder.',
      'Exit 0 if it is granted, and 1 if it is refused or there is no holder.',
    ],
  },
  expand: {
    forms: ['expand HOLDER'],
    summary: 'Which scopes does this holder have?',
    operands: [0, 0],
    options: [...HOLDER, ...COMMON],
    examples: ['expand --role project:app:ci'],
    details: [HOLDER_MEANS],
  },
  who: {
    forms: ['who REQUIRED', "who --any 'PREFIX*'"],
    summary: 'Which roles and clients have this?',
    operands: [1, 1],
    options: ['any', 'no-anonymous', ...COMMON],
    examples: ['who secrets:get:app/key', "who --any 'secrets:get:app/*'"],
    details: [REQUIRED_MEANS, 'Exit 0 if anyone has it, and 1 if no one does.'],
  },
  diff: {
    forms: ['diff [OLD] NEW'],
    summary: 'What does this change to roles and clients grant?',
    operands: [1, 2],
    options: ['only-scopes', 'only-holders', ...COMMON],
    examples: ['diff tc-admin.json --root-url https://tc.example.com', 'diff old/ new/ --only-scopes secrets:'],
    details: [
      'OLD and NEW are listings, or the output of `tc-admin generate --json`.',
      'Without OLD, NEW is compared with --from or the deployment.',
      'Exit 0 if no one gains or loses anything, shown or not, and 1 otherwise.',
    ],
  },
  lint: {
    forms: ['lint [PATH...]'],
    summary: 'What is wrong with these roles and clients?',
    operands: [0, Infinity],
    options: ['strict', ...COMMON],
    examples: ['lint roles.json', 'lint --strict --root-url https://tc.example.com'],
    details: ['A PATH is the same as --from PATH.', 'Exit 0 if there are no errors, and 1 otherwise.'],
  },
};

const CANNOT_ANSWER = 'Exit 2 means that it could not answer, and standard error says why.';

/** @param {OptionName} name */
function describeOption(name) {
  const option = OPTIONS[name];
  return `  ${`--${name} ${'value' in option ? option.value : ''}`.padEnd(23)}${option.help}`;
}

/** @param {string} name */
const usageOf = name =>
  COMMANDS[name].forms.map((form, i) => `${i === 0 ? 'usage:' : '      '} taskcluster-scopes ${form}`);

/**
 * The lines of --help.
 * @param {string} [name] a command
 */
function helpFor(name) {
  if (name === undefined) {
    return [
      'usage: taskcluster-scopes COMMAND [options]',
      '',
      ...Object.entries(COMMANDS).flatMap(([name, { summary, examples }]) => [
        `  ${name.padEnd(8)}${summary}`,
        `      taskcluster-scopes ${examples[0]}`,
      ]),
      '',
      ...[...COMMON, /** @type {const} */ ('version')].map(describeOption),
      '',
      "`taskcluster-scopes COMMAND --help` has that command's options and examples.",
      'Exit 0 means yes or clean. Exit 1 means refused, different or errors found.',
      CANNOT_ANSWER,
    ];
  }
  const { summary, options, examples, details } = COMMANDS[name];
  return [
    ...[...usageOf(name), '', summary, '', ...details, CANNOT_ANSWER, ''],
    ...options.map(describeOption),
    ...['', 'Examples:', ...examples.map(example => `  taskcluster-scopes ${example}`)],
  ];
}

module.exports = { COMMANDS, OPTIONS, helpFor, usageOf };
