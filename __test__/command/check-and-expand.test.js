'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const { command, inDeployment } = require('../support/command');

test('expand takes any mix of holders, with anonymous unless told not to', async t => {
  const run = inDeployment(t);
  assert.equal((await run('expand', '--scope', 'b', '--scope', 'a')).stdout, 'a\nassume:anonymous\nb\ndocs:read\n');
  const { json } = await run('expand', '--client', 'web/bot', '--role', 'root', '--no-anonymous', '--json');
  assert.deepEqual(json, ['assume:root', 'assume:team:web:ci', 'queue:*', 'secrets:*']);
  assert.match((await run('expand', '--role', 'admin:web')).stdout, /^assume:team:web:\*$/m);
});

test('check gives the chain of roles, or what is missing', async t => {
  const run = inDeployment(t);
  const granted = await run(
    'check',
    '--role',
    'team:web:deploy',
    'secrets:get:web/ci/a',
    '{"AnyOf": ["x", "docs:read"]}',
  );
  assert.equal(granted.status, 0);
  assert.equal(
    granted.stdout,
    `Granted to role team:web:deploy.
  docs:read
    holds assume:anonymous
    role anonymous grants docs:read
  secrets:get:web/ci/a
    holds assume:team:web:deploy
    role team:web:deploy grants assume:team:web:ci
    role team:web:ci grants secrets:get:web/ci/*
`,
  );
  const { status, json } = await run('check', '--client', 'web/bot', 'docs:read', 'secrets:get:web/prod/a', '--json');
  assert.deepEqual([status, json.granted, json.missing], [1, false, 'secrets:get:web/prod/a']);
  assert.equal(json.advice.roles[0].roleId, 'team:web:deploy');
});

test('with no listing, a yes from the scopes given is certain, and a no is exit 2', async () => {
  const yes = await command(['check', '--scope', 'a:*', 'a:b', '--json']);
  assert.deepEqual([yes.status, yes.json.granted, yes.json.unchecked, yes.stderr], [0, true, [], '']);
  const no = await command(['check', '--scope', 'a:*', 'b:c', '--json']);
  assert.deepEqual([no.status, no.json.granted, no.json.missing], [2, null, 'b:c']);
  assert.match(no.stderr, /might grant/);
  await eachCaseInTurn(
    [
      ['check', '--role', 'a', 'assume:a'],
      ['expand', '--scope', 'a'],
    ],
    async args => {
      const { status, stdout } = await command(args);
      assert.deepEqual([status, stdout], [2, '']);
    },
  );
});
