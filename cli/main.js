#!/usr/bin/env node
'use strict';

// The taskcluster-scopes command: reads the arguments, runs one command, and turns its outcome into an exit code.

const { parseArgs } = require('node:util');
const { HELP } = require('./help.js');
const { Trouble, flush, note, print, quoted } = require('./output.js');

const OPTIONS = /** @type {const} */ ({
  from: { type: 'string', multiple: true },
  'root-url': { type: 'string' },
  timeout: { type: 'string' },
  client: { type: 'string', multiple: true },
  role: { type: 'string', multiple: true },
  scope: { type: 'string', multiple: true },
  'no-anonymous': { type: 'boolean' },
  strict: { type: 'boolean' },
  json: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean' },
});

const COMMON = ['from', 'root-url', 'timeout', 'json'];
const HOLDER = ['client', 'role', 'scope', 'no-anonymous'];

/** @type {Record<string, { operands: [number, number], usage: string, options: string[] }>} */
const COMMANDS = {
  why: { operands: [0, 1], usage: 'why [FILE]', options: HOLDER },
  check: { operands: [1, Infinity], usage: 'check HOLDER REQUIRED...', options: HOLDER },
  expand: { operands: [0, 0], usage: 'expand HOLDER', options: HOLDER },
  who: { operands: [1, 1], usage: 'who REQUIRED', options: ['no-anonymous'] },
  diff: { operands: [1, 2], usage: 'diff [OLD] NEW', options: [] },
  lint: { operands: [0, 0], usage: 'lint', options: ['strict'] },
};

const parse = () => parseArgs({ options: OPTIONS, allowPositionals: true });

/** @typedef {ReturnType<typeof parse>['values']} Options */
/** @typedef {(operands: string[], options: Options) => Promise<boolean>} Command true for yes, or clean */

async function run() {
  const { values: options, positionals } = parse();
  const [name, ...operands] = positionals;
  if (options.help || name === 'help' || options.version) {
    (options.version ? [require('../package.json').version] : HELP.split('\n')).forEach(line => print(line));
    return true;
  }
  if (!Object.hasOwn(COMMANDS, name)) {
    const problem = name === undefined ? 'name a command' : `there is no command ${quoted(name)}`;
    throw new Trouble(`${problem}: ${Object.keys(COMMANDS).join(', ')}. --help says more.`);
  }
  const command = COMMANDS[name];
  const stray = Object.keys(options).find(option => !COMMON.includes(option) && !command.options.includes(option));
  if (stray !== undefined || operands.length < command.operands[0] || operands.length > command.operands[1]) {
    throw new Trouble(`${stray ? `${name} takes no --${stray}.\n` : ''}usage: taskcluster-scopes ${command.usage}`);
  }
  return require(`./commands/${name}.js`).run(operands, options);
}

run()
  .then(isYes => (process.exitCode = isYes ? 0 : 1))
  .catch(error => {
    process.exitCode = 2;
    note(error instanceof Trouble ? error.message : String(error?.message ?? error).replaceAll('\n', ' '));
  })
  .finally(flush);
