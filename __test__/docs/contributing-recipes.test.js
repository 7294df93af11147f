'use strict';

// The examples of CONTRIBUTING.md, on a copy of the command.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { NODE } = require('../support/child');
const { PACKAGE, temporaryFolder } = require('../support/folders');

/** Code that adds a row to each file's table, once the file is loaded. */
const ADDING = {
  'cli/answers/lint/rules.js': row => `require('./cli/answers/lint/rules.js').RULES.push(${row});`,
  'cli/options/usage.js': row => `Object.assign(require('./cli/options/usage.js').COMMANDS, {${row}});`,
  'cli/refusals/layouts.js': row => `
    const { readExpression } = require('./cli/refusals/blocks.js');
    const { LAYOUTS, MISSING } = require('./cli/refusals/layouts.js');
    Object.assign(LAYOUTS, {${row}});`,
};

test('a lint rule, a layout and a subcommand can be added as it says', t => {
  const cwd = temporaryFolder(t, {
    'index.js': `module.exports = require(${JSON.stringify(PACKAGE)});`,
    roles: [{ roleId: 'a', scopes: ['secrets:*'] }],
  });
  fs.cpSync(path.join(PACKAGE, 'cli'), path.join(cwd, 'cli'), { recursive: true });
  const page = fs.readFileSync(path.join(PACKAGE, 'CONTRIBUTING.md'), 'utf8');
  for (const [, name, code] of page.matchAll(/```js\n\/\/ (\S+)\n(.*?)```/gs)) {
    fs.appendFileSync(path.join(cwd, name in ADDING ? 'rows.js' : name), ADDING[name]?.(code) ?? code);
  }
  const run = (args, input) =>
    spawnSync(NODE, ['--require', './rows.js', 'cli/main.js', ...args], { cwd, input, encoding: 'utf8' }).stdout;
  assert.match(run(['lint', 'roles']), /^warning all-secrets: role a\n/);
  assert.match(run(['why'], 'Upload needs the scope a:b\n'), /^An upload was refused.*to grant:\n {2}a:b\n/s);
  assert.equal(run(['describe', 'a', '--from', 'roles']), 'secrets:*\n');
  assert.match(run(['--help']), /\n {2}describe {2}Show a role\n/);
});
