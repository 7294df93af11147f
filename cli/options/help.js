'use strict';

// The lines of --help, from the tables in usage.js.

/** @import { Option, OptionName } from './usage.js' */

const { COMMANDS, COMMON_OPTIONS, OPTIONS, optionsOf } = require('./usage.js');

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

module.exports = { helpFor, usageOf };
