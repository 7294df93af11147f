'use strict';

const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { NODE, succeed } = require('../support/child');

const script = path.join(__dirname, '../fixtures/workers.js');
const EXIT_CODES = '0 1 0 1\n0 1 0 1\n0 1 0 1';

test('workers with small stacks share the addon, and exit or are terminated cleanly', () => {
  assert.equal(succeed(NODE, [script]), EXIT_CODES);
});

test('the same when the main thread has loaded it', () => {
  assert.equal(succeed(NODE, ['--require', require.resolve('../..'), script]), EXIT_CODES);
});
