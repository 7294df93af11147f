'use strict';

const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { createInterface } = require('node:readline');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const { NODE, succeed } = require('../support/child');

test('the createTask example allows one task and explains the other', () => {
  const printed = succeed(NODE, [require.resolve('../../examples/create-task')]);
  assert.match(printed, /"build" is allowed.*"deploy" is refused.*secrets:get:project\/app\/prod\/key/s);
});

test('the roles example names the chain and the roles', () => {
  const printed = succeed(NODE, [require.resolve('../../examples/roles')]);
  assert.match(printed, /roleId: 'project-admin:\*', granted: 'secrets:get:project\/app\/\*'.*'group:operators'/s);
});

test('the server example allows a request, or says what is missing', async t => {
  const server = spawn(NODE, [require.resolve('../../examples/server')], { stdio: ['ignore', 'pipe', 'inherit'] });
  t.after(() => server.kill());
  const [address] = await once(createInterface(server.stdout), 'line');
  const signed = { authorization: 'Bearer example-token' };
  await eachCaseInTurn(
    [
      ['public/greeting', {}, 200, { name: 'public/greeting' }],
      ['public/greeting', signed, 200, { name: 'public/greeting' }],
      ['app/key', {}, 403, { missing: 'secrets:get:app/key' }],
      ['app/key', signed, 200, { name: 'app/key' }],
      ['caf%C3%A9', signed, 403, { missing: 'secrets:get:caf\xe9' }],
      ['%C3', {}, 404, { message: 'Ask for /secret/<name>.' }],
    ],
    async ([name, headers, ...expected]) => {
      const response = await fetch(`${address}/secret/${name}`, { headers });
      assert.deepEqual([response.status, await response.json()], expected);
    },
  );
});
