'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { NODE, succeed } = require('../support/child');

test('the createTask example allows one task and explains the other', () => {
  const printed = succeed(NODE, [require.resolve('../../examples/create-task')]);
  assert.match(printed, /"build" is allowed.*"deploy" is refused.*secrets:get:project\/app\/prod\/key/s);
});

test('the roles example names the chain and the roles', () => {
  const printed = succeed(NODE, [require.resolve('../../examples/roles')]);
  assert.match(printed, /roleId: 'project-admin:\*', granted: 'secrets:get:project\/app\/\*'.*'group:operators'/s);
});
