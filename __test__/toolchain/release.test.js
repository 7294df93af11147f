'use strict';

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { test } = require('node:test');
const { version } = require('../../package.json');
const { eachCase } = require('../support/cases');
const { succeed } = require('../support/child');
const { cleanCopy, commitAll } = require('./checkout');

test('`npm version` makes a whole release, in one commit', t => {
  const cwd = cleanCopy(t);
  commitAll(cwd);
  succeed('npm', ['version', '99.1.2'], { cwd });
  assert.equal(succeed('git', ['status', '--porcelain'], { cwd }), '');
  assert.equal(succeed('git', ['describe'], { cwd }), 'v99.1.2');
  assert.equal(require(path.join(cwd, 'js/engine/version.js')).VERSION, '99.1.2');
  eachCase(['Cargo.toml', 'fuzz/Cargo.toml'], manifest => {
    const tree = succeed('cargo', ['tree', '--locked', '--manifest-path', manifest], { cwd });
    assert.match(tree, /taskcluster-scopes-core v99\.1\.2/);
  });
  // A dependency may happen to have the old number, so npm's own files are left out.
  const files = ['--', '.', ':!*package-lock.json', ':!package.json', ':!CHANGELOG.md'];
  const { status, stdout } = spawnSync('git', ['grep', '-lF', version, ...files], { cwd, encoding: 'utf8' });
  assert.deepEqual([status, stdout], [1, '']);
});
