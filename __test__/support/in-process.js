'use strict';

// The command without a process of its own, for properties that ask thousands of questions. It takes the same
// arguments and files, and gives the same JSON and exit code.

const fs = require('node:fs');
const path = require('node:path');
const { PACKAGE, temporaryFolder } = require('./folders');

const printed = { json: undefined, notes: [] };

// Before the rest of the command is loaded, so that it takes these in place of the real ones.
Object.assign(require(`${PACKAGE}/cli/output/terminal`), {
  printJson: value => (printed.json = JSON.parse(JSON.stringify(value))),
  note: sentence => printed.notes.push(sentence),
});
const { run } = require(`${PACKAGE}/cli/main`);

/** In `ask`, an argument `@name` is the file that `write` or the command wrote under that name. */
function inProcess(t) {
  const folder = temporaryFolder(t);
  const fileAt = name => path.join(folder, name);
  return {
    write: files =>
      Object.entries(files).forEach(([name, value]) => fs.writeFileSync(fileAt(name), JSON.stringify(value))),
    read: name => JSON.parse(fs.readFileSync(fileAt(name), 'utf8')),
    async ask(...args) {
      Object.assign(printed, { json: undefined, notes: [] });
      const status = await run([...args.map(arg => (arg.startsWith('@') ? fileAt(arg.slice(1)) : arg)), '--json']);
      if (printed.json === undefined) {
        throw new Error(`${args.join(' ')}: ${printed.notes.join('\n')}`);
      }
      return { status, json: printed.json };
    },
  };
}

module.exports = { inProcess };
