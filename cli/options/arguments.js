'use strict';

// Reads the command line, and says what is wrong with it.

/** @import { Option, OptionName } from './usage.js' */

const { parseArgs } = require('node:util');
const { CommandError, commandLine, quoted } = require('../common/messages.js');
const { nearestTo } = require('../common/spelling.js');
const { COMMANDS, OPTIONS, optionsOf, usageOf } = require('./usage.js');

/** @param {string[]} args */
const parse = args => parseArgs({ args, options: OPTIONS, allowPositionals: true, tokens: true });

/** @typedef {ReturnType<typeof parse>['values']} Values */

/**
 * @param {string} typed
 * @param {string[]} names
 * @param {string} [prefix]
 */
function suggestion(typed, names, prefix = '') {
  const [nearest] = nearestTo(typed, names);
  return nearest ? ` Did you mean ${prefix}${nearest}?` : '';
}

/** @param {string[]} args */
function requireKnownOptions(args) {
  const { tokens, positionals } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true });
  const [name] = positionals;
  const offered = Object.hasOwn(COMMANDS, name) ? [...optionsOf(name), 'help'] : Object.keys(OPTIONS);
  for (const token of tokens) {
    if (token.kind === 'option' && !Object.hasOwn(OPTIONS, token.name)) {
      // The whole word, since `-from` is read as four short options.
      const [typed] = args[token.index].split('=');
      const hint = suggestion(typed.replaceAll('-', ' ').trim().replaceAll(' ', '-'), offered, '--');
      throw new CommandError(`there is no option ${quoted(typed)}.${hint || ' --help lists the options.'}`);
    }
  }
}

/** @param {string | undefined} name */
function requireKnownCommand(name) {
  const names = Object.keys(COMMANDS);
  if (name === undefined || !names.includes(name)) {
    const problem = name === undefined ? 'name a command' : `there is no command ${quoted(name)}`;
    throw new CommandError(`${problem}: ${names.join(', ')}.${suggestion(name ?? '', names) || ' --help says more.'}`);
  }
}

/**
 * What is wrong with one option of a command, or `null`.
 * @param {string} command
 * @param {OptionName} name
 * @param {(string | undefined)[]} values one for each time that it is given
 */
function problemWithOption(command, name, values) {
  /** @type {Option} */
  const { type, multiple, choices } = OPTIONS[name];
  if (!optionsOf(command).includes(name)) {
    return `${command} takes no --${name}.${suggestion(name, optionsOf(command), '--')}`;
  }
  // Only the last would count, and the others would seem to have been checked.
  if (type === 'string' && !multiple && values.length > 1) {
    return `give --${name} only once.`;
  }
  return choices && !choices.includes(String(values[0])) ? `--${name} takes one of ${choices.join(', ')}.` : null;
}

/**
 * The same for its operands.
 * @param {string} command
 * @param {string[]} operands
 */
function problemWithOperands(command, operands) {
  const [least, most] = COMMANDS[command].operands;
  if (operands.length <= most) {
    return operands.length < least ? 'an argument is missing.' : null;
  }
  if (most > 0 || !optionsOf(command).includes('client')) {
    return 'too many arguments.';
  }
  return `${command} takes its holder as an option. Did you mean ${commandLine('--client', operands[0])}?`;
}

/**
 * `name` is undefined only with --help or --version.
 * @param {string[]} args
 */
function readArguments(args) {
  requireKnownOptions(args);
  const { values, positionals, tokens } = parse(args);
  values.help ||= positionals[0] === 'help';
  const [name, ...operands] = positionals.slice(positionals[0] === 'help' ? 1 : 0);
  if (values.version || (values.help && (name === undefined || name === 'help'))) {
    return { name: undefined, operands, values };
  }
  requireKnownCommand(name);

  const given = tokens.filter(token => token.kind === 'option');
  const valuesOf = (/** @type {string} */ option) => given.filter(token => token.name === option).map(one => one.value);
  const problem =
    given.map(token => problemWithOption(name, token.name, valuesOf(token.name))).find(Boolean) ??
    problemWithOperands(name, operands);
  if (problem && !values.help) {
    throw new CommandError([problem, ...usageOf(name)].join('\n'));
  }
  return { name, operands, values };
}

module.exports = { readArguments };
