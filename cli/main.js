#!/usr/bin/env node
'use strict';

// The taskcluster-scopes command. A folder requires only those below it, which eslint.config.js holds:
//
//   commands/      a file for each command. Its `ask` returns the answer as plain data, and its `print` renders that
//   output/        prints an answer for a person. It requires only common/, so it can ask no further questions
//   options/       reads the command line, and resolves it to settings
//   answers/       works out answers
//   deployment/    opens the roles, the clients and the holder
//   roles/         reasons about role ids. world.js is the one model of what strangers can do
//   refusals/      finds the refusals in a text; tasks/ finds the tasks in a file, and what they require
//   remote/        fetches from a deployment
//   input/         reads files and operands, and updates the file of accepted gains
//   common/        helpers, and the report in which any step says what it left out
//
// Scopes are checked through the library's public API alone.

/** @import { Gap } from './common/report.js' */
/** @import { Settings } from './options/settings.js' */

const { CommandError, UsageError } = require('./common/messages.js');
const { Report } = require('./common/report.js');
const { readArguments } = require('./options/arguments.js');
const { resolveSettings } = require('./options/settings.js');
const { helpFor, usageOf } = require('./options/usage.js');
const { discardIfItHas, flush, note, print, printJson, showProgress, turnColourOff } = require('./output/terminal.js');

/** @typedef {{ all: boolean }} View how much of an answer to print */
/** @typedef {{ unchecked: string[], notes: string[] }} Reported what is added to every answer that is not a list */

/**
 * @typedef {object} Command
 * @property {(settings: Settings) => Promise<{ answer: object, isYes: boolean, json?: unknown[] }>} ask `isYes` is also
 *   for clean, and for no change. `json` is what to print as JSON, if that is a list and not the answer itself
 * @property {(answer: any, view: View) => void} print
 */

const EXIT = { yes: 0, no: 1, cannotAnswer: 2 };

/**
 * @param {Command} command
 * @param {Settings} settings
 * @returns {Promise<number>} the exit code
 */
async function runCommand(command, settings) {
  const { report, flags } = settings;
  const { answer, json, isYes } = await command.ask(settings);
  function printAnswer() {
    const whole = Array.isArray(answer) ? answer : { ...answer, unchecked: report.unchecked, notes: [...report.notes] };
    return flags.json ? printJson(json ?? whole) : command.print(whole, { all: Boolean(flags.all) });
  }
  printAnswer();
  if (discardIfItHas('\ufffd')) {
    report.note('\ufffd stands for a character that could not be read. To see it, save the input as UTF-8');
    // The JSON has the notes in it.
    printAnswer();
  }
  flush();

  const doubts = report.doubtsAbout(isYes);
  // The text of `check`, `who` and `diff` lists what was left out. Standard error repeats only what causes exit 2.
  const textHasGaps = !flags.json && !Array.isArray(json ?? answer);
  tell(report, textHasGaps ? doubts : report.gaps);
  return doubts.length > 0 ? EXIT.cannotAnswer : EXIT[isYes ? 'yes' : 'no'];
}

/**
 * @param {Report} report
 * @param {Gap[]} gaps
 */
function tell({ notes }, gaps) {
  new Set([...notes, ...gaps.map(gap => gap.sentence)]).forEach(sentence => note(sentence));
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
    tell(report, report.gaps);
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
