'use strict';

// The examples of CONTRIBUTING.md, on a copy of the command.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { NODE } = require('../support/child');
const { PACKAGE, temporaryFolder } = require('../support/folders');

/** The line that opens each file's table. */
const TABLE = /^const (?:RULES|LAYOUTS|COMMANDS) = .\n/m;

test('a lint rule, a layout and a subcommand can be added as it says', t => {
  const cwd = temporaryFolder(t, {
    'index.js': `module.exports = require(${JSON.stringify(PACKAGE)});`,
    roles: [{ roleId: 'a', scopes: ['secrets:*'] }],
  });
  fs.cpSync(path.join(PACKAGE, 'cli'), path.join(cwd, 'cli'), { recursive: true });
  const page = fs.readFileSync(path.join(PACKAGE, 'CONTRIBUTING.md'), 'utf8');
  for (const [, name, code] of page.matchAll(/```js\n\/\/ (\S+)\n(.*?)```/gs)) {
    const file = path.join(cwd, name);
    const changed = fs.existsSync(file)
      ? fs.readFileSync(file, 'utf8').replace(TABLE, opening => opening + code)
      : code;
    fs.writeFileSync(file, changed);
  }
  const run = (args, input) => spawnSync(NODE, ['cli/main.js', ...args], { cwd, input, encoding: 'utf8' }).stdout;
  assert.match(run(['lint', 'roles']), /^warning all-secrets: role a\n/);
  assert.match(run(['why'], 'Upload needs the scope a:b\n'), /^An upload was refused.*to grant:\n {2}a:b\n/s);
  assert.equal(run(['describe', 'a', '--from', 'roles']), 'secrets:*\n');
  assert.match(run(['--help']), /\n {2}describe {2}Show a role\n/);
});
