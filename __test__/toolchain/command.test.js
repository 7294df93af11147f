'use strict';

// Each way to install the command, outside the checkout.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { before, test } = require('node:test');
const { version } = require('../../package.json');
const { eachCase } = require('../support/cases');
const { succeed } = require('../support/child');
const { ROOT, temporaryFolder } = require('../support/folders');
const { needsTools } = require('../support/tools');
const { QUICK_BUILD, gitUrl, pythonWith } = require('./checkout');

const DIST = path.join(ROOT, 'dist');
const BINARY = path.join(DIST, 'taskcluster-scopes-linux-x64');
const PAGE = fs.readFileSync(path.join(ROOT, 'docs/command.md'), 'utf8');
const EXPAND = 'expand --role a --from roles.json';

const wheel = () => path.join(DIST, String(fs.readdirSync(DIST).find(name => name.endsWith('.whl'))));
const documented = start => PAGE.match(new RegExp(`^${start}[^#\n]*`, 'm'))[0];

/** Runs a script in a folder of its own, and checks that it ends by expanding a role. */
function assertExpands(t, script, settings) {
  const cwd = temporaryFolder(t, { 'roles.json': [{ roleId: 'a', scopes: ['b'] }] });
  const env = { ...process.env, ...settings };
  assert.match(succeed('sh', ['-ec', `${script} ${EXPAND}`], { cwd, env }), /(^|\n)assume:a\nassume:anonymous\nb$/);
}

before(() => succeed('npm', ['run', 'package:command'], { cwd: ROOT }));

test('the binary is static and stripped, and runs alone', needsTools('readelf'), t => {
  assert.doesNotMatch(succeed('readelf', ['--program-headers', '--dynamic', BINARY]), /INTERP|NEEDED/);
  assert.doesNotMatch(succeed('readelf', ['--sections', BINARY]), /\.symtab|\.debug_info/);
  assert.equal(succeed(BINARY, ['--version'], { env: {} }), version);
  const line = documented('curl').replace('RELEASE', `file://${DIST}`);
  assertExpands(t, `${line}\n./taskcluster-scopes`);
});

test('its notices have the licence of each crate, and of the C library', () => {
  const notices = fs.readFileSync(`${BINARY}.NOTICES.txt`, 'utf8');
  const tree = ['tree', '--locked', '-p', 'taskcluster-scopes', '-e', 'normal,no-proc-macro', '--prefix', 'none'];
  const crates = succeed('cargo', tree, { cwd: ROOT }).match(/^(?!taskcluster-)\S+ v\S+/gm);
  assert.ok(crates.length > 50);
  eachCase(crates, crate => assert.ok(notices.includes(`\n${crate.replace(' v', ' ')} (`)));
  assert.match(notices, /GNU C Library/);
  assert.ok(fs.readFileSync(wheel()).includes('.dist-info/licenses/NOTICES.txt'));
});

test('pip installs the wheel, and uvx runs it', t => {
  const settings = { PATH: `${pythonWith(t, 'uv')}:${process.env.PATH}`, UV_CACHE_DIR: temporaryFolder(t) };
  const withWheel = start => documented(start).replace('WHEEL', wheel());
  assertExpands(t, withWheel('uvx').replace(/--help.*/, ''), settings);
  assertExpands(t, `${withWheel('pip install')}\ntaskcluster-scopes`, settings);
});

test('cargo installs it from a git URL', t => {
  const root = temporaryFolder(t);
  const line = documented('cargo install').replace('URL', gitUrl(t));
  assertExpands(t, `${line}\n"$CARGO_INSTALL_ROOT/bin/taskcluster-scopes"`, {
    ...QUICK_BUILD,
    CARGO_INSTALL_ROOT: root,
  });
});
