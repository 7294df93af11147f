'use strict';

// The suite's cases that use only the public API, on the installed package in other runtimes.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { test } = require('node:test');
const { ROOT } = require('../support/folders');
const { install, name, toolFile } = require('./service');

const FILES = [
  'function-cases',
  'getters',
  'malformed',
  'v1-manual-examples',
  'roles',
  'roles-json',
  'scope-set',
  'mistaken-grants',
  'original-recorded-calls',
].map(file => path.join(ROOT, `__test__/library/${file}.test.js`));

const RUNTIMES = {
  Deno: [toolFile('@deno/linux-x64-glibc/deno'), 'test', '--allow-all', '--no-check', '--no-lock'],
  Bun: [toolFile('@oven/bun-linux-x64/bin/bun'), 'test', '--timeout=120000'],
};

for (const [runtime, [command, ...args]] of Object.entries(RUNTIMES)) {
  for (const engine of ['native', 'wasm']) {
    test(`${runtime}, ${engine}`, t => {
      const env = {
        ...process.env,
        TEST_PACKAGE: path.join(install(t), 'node_modules', name),
        TASKCLUSTER_LIB_SCOPES_ENGINE: engine,
        TEST_SCALE: '0.2',
        NO_COLOR: '1',
        DENO_NO_UPDATE_CHECK: '1',
        DO_NOT_TRACK: '1',
      };
      const { status, stdout, stderr } = spawnSync(command, [...args, ...FILES], { cwd: ROOT, env, encoding: 'utf8' });
      assert.equal(status, 0, stdout + stderr);
      assert.match(stdout + stderr, /\b\d{3} pass/);
    });
  }
}
