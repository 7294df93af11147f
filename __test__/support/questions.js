'use strict';

// For properties, which ask thousands of questions about the files of one folder.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { command } = require('./command');
const { temporaryFolder } = require('./folders');

/** In `ask`, an argument `@name` is the file that `write` or the command wrote under that name. */
function questionsIn(t) {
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
      const words = args.map(arg => (arg.startsWith('@') ? fileAt(arg.slice(1)) : arg));
      const { status, stdout, stderr } = await command([...words, '--json']);
      return {
        status,
        notes: stderr.split('taskcluster-scopes: ').slice(1),
        get json() {
          assert.notEqual(stdout, '', `${args.join(' ')}: ${stderr}`);
          return JSON.parse(stdout);
        },
      };
    },
  };
}

module.exports = { questionsIn };
