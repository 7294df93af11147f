'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { succeed } = require('../support/child');
const { fixture } = require('../support/folders');
const { install, name, tool, toolFile } = require('./service');

const RUN_TESTS = `require('./realm.js')(require('${name}'), require('${name}/v1'), require('node:assert').AssertionError);`;

/** Several files, so that realms follow one another in one process. */
const suite = (preamble = '') => ({
  'realm.js': fixture('realm.js'),
  'first.test.js': preamble + RUN_TESTS,
  'second.test.js': preamble + RUN_TESTS,
});

function assertPasses(cwd, runner, args) {
  for (const engine of ['native', 'wasm']) {
    const env = { ...process.env, TASKCLUSTER_LIB_SCOPES_ENGINE: engine };
    const report = JSON.parse(succeed(tool(runner), args, { cwd, env }));
    assert.deepEqual([report.numPassedTests, report.numFailedTests], [4, 0]);
  }
}

for (const [label, preamble, args = []] of [
  ['as it comes', ''],
  ['with fs and path mocked', "jest.mock('fs'); jest.mock('path'); jest.mock('node:fs');"],
  ['with its modules reset', `require('${name}'); jest.resetModules();`],
  ['with jsdom', '', ['--env', toolFile('jest-environment-jsdom')]],
  [
    "with jsdom and text-encoding's polyfill",
    `globalThis.TextEncoder = require(${JSON.stringify(toolFile('text-encoding'))}).TextEncoder;`,
    ['--env', toolFile('jest-environment-jsdom')],
  ],
]) {
  test(`Jest, ${label}`, t => assertPasses(install(t, suite(preamble)), 'jest', ['--runInBand', '--json', ...args]));
}

test("Vitest's vmThreads", t => {
  assertPasses(install(t, suite()), 'vitest', [
    'run',
    '--globals',
    '--pool=vmThreads',
    '--maxWorkers=1',
    '--reporter=json',
  ]);
});
