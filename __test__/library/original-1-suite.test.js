'use strict';

const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { NODE, succeed } = require('../support/child');

test('the tests that the published 1.0.0 ships pass', () => {
  const checkout = path.dirname(require.resolve('original-1/package.json'));
  const args = ['--test-reporter=tap', require.resolve('../../scripts/test-original'), checkout];
  const report = succeed(NODE, args, { env: { ...process.env, NODE_TEST_CONTEXT: undefined } });
  assert.match(report, /^# pass 30\n# fail 0$/m);
});
