#!/usr/bin/env node
'use strict';

// The taskcluster-scopes command. A folder requires only those below it, which eslint.config.js holds:
//
//   commands/      a file for each command. Its `ask` returns the answer as plain data, and its `print` renders that
//   output/        prints an answer for a person. It requires only common/, so it can ask no further questions
//   options/       reads the command line, and resolves it to settings
//   answers/       works out answers
//   deployment/    opens the roles, the clients, the hooks and the holder
//   roles/         reasons about role ids. world.js is the one model of who can do what
//   refusals/      finds the refusals in a text; tasks/ finds the tasks in a file, and what they require
//   remote/        fetches from a deployment
//   input/         reads files and operands, and updates the file of accepted gains
//   common/        helpers, and the report in which any step says what it left out, and which decides the exit code
//
// Scopes are checked through the library's public API alone.

/** @import { Verdict } from './common/report.js' */
/** @import { Settings } from './options/settings.js' */

const { CommandError, UsageError } = require('./common/messages.js');
const { EXIT, Report } = require('./common/report.js');
const { readArguments } = require('./options/arguments.js');
const { resolveSettings } = require('./options/settings.js');
const { helpFor, usageOf } = require('./options/usage.js');
const { flush, note, print, printJson, showProgress, turnColourOff } = require('./output/terminal.js');

/** @typedef {{ all: boolean }} View how much of an answer to print */
/** @typedef {{ unchecked: string[], notes: string[] }} Reported what is added to every answer that is not a list */

/**
 * @typedef {object} Command
 * @property {(settings: Settings) => Promise<Verdict & { answer: object, json?: unknown[] }>} ask `json` is a list to
 *   print in place of the answer, for a command whose text adds a count to that list
 * @property {(answer: any, view: View) => void} print
 */

/** @param {Iterable<string>} sentences */
const tell = sentences => new Set(sentences).forEach(sentence => note(sentence));

/**
 * @param {Command} command
 * @param {Settings} settings
 * @returns {Promise<number>} the exit code
 */
async function runCommand(command, settings) {
  const { report, flags } = settings;
  const { answer, json, ...verdict } = await command.ask(settings);
  const [exitCode, unchecked, notes] = [report.exitCode(verdict), report.unchecked(verdict.needs), [...report.notes]];
  const whole = Array.isArray(answer) ? answer : { ...answer, unchecked, notes };
  if (flags.json) {
    printJson(json ?? whole);
  } else {
    command.print(whole, { all: Boolean(flags.all) });
  }
  flush();
  // The text of `check`, `who` and `diff` lists what was left out. Standard error repeats that only for exit 2.
  const isInText = !flags.json && !Array.isArray(json ?? answer);
  tell([...notes, ...(isInText && exitCode !== EXIT.cannotAnswer ? [] : unchecked)]);
  return exitCode;
}

/** @param {string[]} args */
async function run(args) {
  const report = new Report({ prompt: note, showProgress });
  let commandName;
  try {
    if (args.length === 0) {
      helpFor().forEach(line => print(line));
    }
    const { name, operands, values } = readArguments(args);
    commandName = name;
    if (values['no-color']) {
      turnColourOff();
    }
    if (values.help || values.version) {
      (values.version ? [require('../package.json').version] : helpFor(name)).forEach(line => print(line));
      return EXIT.yes;
    }
    const settings = await resolveSettings(operands, values, process.env, report);
    return await runCommand(require(`./commands/${name}.js`), settings);
  } catch (error) {
    const message = String(Object(error).message ?? error);
    const usage = error instanceof UsageError && commandName ? usageOf(commandName) : [];
    flush();
    tell([...report.notes, ...report.unchecked(['roles', 'refusals'])]);
    note(error instanceof CommandError ? [message, ...usage].join('\n') : message.replaceAll('\n', ' '));
    return EXIT.cannotAnswer;
  }
}

if (require.main === module) {
  run(process.argv.slice(2)).then(exitCode => {
    // terminal.js sets exit 2 if the result could not be written, and that must stand.
    process.exitCode ??= exitCode;
    flush();
  });
}

module.exports = { run };
