'use strict';

// The command without a process of its own, for properties that ask thousands of questions. It takes the same
// arguments and files, and gives the same JSON and exit code.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { PACKAGE, temporaryFolder } = require('./folders');

const printed = { lines: [], notes: [] };

// What the command prints is taken from where it would be written. The rest of it is loaded after this.
const terminal = require(`${PACKAGE}/cli/output/terminal`);
Object.assign(terminal, {
  flush: () => printed.lines.push(...terminal.takeLines()),
  note: sentence => printed.notes.push(sentence),
});
const { run } = require(`${PACKAGE}/cli/main`);

/** In `ask`, an argument `@name` is the file that `write` or the command wrote under that name. */
function inProcess(t) {
  const folder = temporaryFolder(t);
  const fileAt = name => path.join(folder, name);
  return {
    write: files =>
      Object.entries(files).forEach(([name, value]) => {
        fs.mkdirSync(path.dirname(fileAt(name)), { recursive: true });
        fs.writeFileSync(fileAt(name), typeof value === 'string' ? value : JSON.stringify(value));
      }),
    clear: () => fs.readdirSync(folder).forEach(name => fs.rmSync(fileAt(name), { recursive: true })),
    read: name => JSON.parse(fs.readFileSync(fileAt(name), 'utf8')),
    async ask(...args) {
      Object.assign(printed, { lines: [], notes: [] });
      const status = await run([...args.map(arg => (arg.startsWith('@') ? fileAt(arg.slice(1)) : arg)), '--json']);
      const { lines, notes } = printed;
      return {
        status,
        notes,
        get json() {
          assert.ok(lines.length > 0, `${args.join(' ')}: ${notes.join('\n')}`);
          return JSON.parse(lines.join('\n'));
        },
      };
    },
  };
}

module.exports = { inProcess };
