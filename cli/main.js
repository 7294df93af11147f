#!/usr/bin/env node
'use strict';

// The taskcluster-scopes command. From input to answer:
//
//   arguments.js   picks the command and its options, from the table in usage.js
//   commands/      a file for each command, which calls the steps below in turn
//   input/         reads files and operands; remote/ fetches the same from a deployment
//   deployment/    makes a resolver of the roles, and finds the scopes of a holder
//   refusals/      finds the refusals in a text; tasks/ finds the tasks in a file, and what they require
//   answers/       works out the answer, as data
//   output/        prints it for a person
//
// Scopes are checked through the library's public API alone.

const { readArguments } = require('./arguments.js');
const { CommandError } = require('./error.js');
const { flush, note, print } = require('./output/terminal.js');
const { helpFor } = require('./usage.js');

/** @typedef {import('./arguments.js').Options} Options */
/** @typedef {(operands: string[], options: Options) => Promise<boolean>} Command true for yes, or clean */

async function run() {
  const { name, operands, options } = readArguments(process.argv.slice(2));
  if (options.help || options.version) {
    (options.version ? [require('../package.json').version] : helpFor(name)).forEach(line => print(line));
    return true;
  }
  return require(`./commands/${name}.js`).run(operands, options);
}

run()
  .then(isYes => (process.exitCode = isYes ? 0 : 1))
  .catch(error => {
    process.exitCode = 2;
    flush();
    note(error instanceof CommandError ? error.message : String(error?.message ?? error).replaceAll('\n', ' '));
  })
  .finally(flush);
