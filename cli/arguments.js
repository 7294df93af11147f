'use strict';

// Reads the command line, and says what is wrong with it.

const { parseArgs } = require('node:util');
const { CommandError, quoted } = require('./error.js');
const { nearestTo } = require('./spelling.js');
const { COMMANDS, OPTIONS, usageOf } = require('./usage.js');

/** @param {string[]} args */
const parse = args => parseArgs({ args, options: OPTIONS, allowPositionals: true, tokens: true });

/** @typedef {ReturnType<typeof parse>['values']} Options */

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
  const offered = Object.hasOwn(COMMANDS, name) ? [...COMMANDS[name].options, 'help'] : Object.keys(OPTIONS);
  for (const token of tokens) {
    if (token.kind === 'option' && !Object.hasOwn(OPTIONS, token.name)) {
      // The whole word, since `-from` is read as four short options.
      const [typed] = args[token.index].split('=');
      const hint = suggestion(typed.replaceAll('-', ' ').trim().replaceAll(' ', '-'), offered, '--');
      throw new CommandError(`there is no option ${quoted(typed)}.${hint || ' --help lists the options.'}`);
    }
  }
}

/**
 * `name` is undefined only with --help or --version.
 * @param {string[]} args
 */
function readArguments(args) {
  requireKnownOptions(args);
  const { values: options, positionals, tokens } = parse(args);
  options.help ||= positionals[0] === 'help';
  const [name, ...operands] = positionals.slice(positionals[0] === 'help' ? 1 : 0);
  if (options.help || options.version) {
    return { name: Object.hasOwn(COMMANDS, name) ? name : undefined, operands, options };
  }
  const names = Object.keys(COMMANDS);
  if (!names.includes(name)) {
    const problem = name === undefined ? 'name a command' : `there is no command ${quoted(name)}`;
    throw new CommandError(`${problem}: ${names.join(', ')}.${suggestion(name ?? '', names) || ' --help says more.'}`);
  }
  /** @type {string[]} */
  const given = tokens.flatMap(token => (token.kind === 'option' ? [token.name] : []));
  const { operands: counts, options: offered } = COMMANDS[name];
  const stray = given.find(option => !offered.some(other => other === option));
  if (stray !== undefined) {
    throw wrongUsage(name, `${name} takes no --${stray}.${suggestion(stray, offered, '--')}`);
  }
  // Only the last would count, and the others would seem to have been checked.
  const repeated = ['task', 'scheduler-id', 'only-scopes', 'only-holders'].find(
    one => given.indexOf(one) !== given.lastIndexOf(one),
  );
  if (repeated !== undefined) {
    throw wrongUsage(name, `give --${repeated} only once.`);
  }
  if (operands.length < counts[0] || operands.length > counts[1]) {
    throw wrongUsage(name, operands.length > counts[1] ? 'too many arguments.' : 'an argument is missing.');
  }
  return { name, operands, options };
}

/**
 * @param {string} name
 * @param {string} problem
 */
const wrongUsage = (name, problem) => new CommandError([problem, ...usageOf(name)].join('\n'));

module.exports = { readArguments, wrongUsage };
