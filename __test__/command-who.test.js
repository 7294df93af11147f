'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { filler } = require('./support/builders');
const { command, inDeployment, rolesOf } = require('./support/command');

const who = (byId, ...args) => command(['who', '--from', '-', ...args], { input: JSON.stringify(rolesOf(byId)) });

test('who finds roles and clients, and says through what', async t => {
  const run = inDeployment(t);
  const holders = {
    roles: ['admin:*', 'root', 'team:web:deploy'],
    clients: ['static/taskcluster/hooks', 'web/old'],
    inPart: ['admin:*'],
  };
  assert.deepEqual((await run('who', 'secrets:get:web/prod/a', '--json')).json, holders);
  assert.deepEqual((await run('who', '{"AllOf": ["docs:read", "secrets:get:web/prod/a"]}', '--json')).json, holders);
  const { stdout } = await run('who', 'secrets:get:web/ci/a');
  assert.equal(
    stdout,
    `5 roles and 3 clients.

Granted by role team:web:ci:
  secrets:get:web/ci/*
    role team:web:ci
    client web/bot
    client web/old (disabled, expired) through team:web:deploy
    role hook-id:web/nightly
    role team:web:deploy

3 administrators:
  role admin:* (only some matching ids)
    has secrets:get:web/ci/* from role team:web:ci
  role root
    has secrets:*
  client static/taskcluster/hooks
    has *
`,
  );
  assert.match((await run('who', 'docs:read')).stdout, /^Everyone.*3 clients/s);
  assert.equal((await run('who', '{"AnyOf": []}')).status, 1);
});

test('it says whether every id that a starred role matches has it', async () => {
  const before = { 'repo:app:*': [], 'repo:app:branch:main': ['key'] };
  const after = { ...before, 'repo:app:*': ['key'] };
  const roles = Object.keys(before);
  assert.deepEqual((await who(before, 'key', '--json')).json, { roles, clients: [], inPart: ['repo:app:*'] });
  assert.deepEqual((await who(after, 'key', '--json')).json, { roles, clients: [], inPart: [] });
  assert.doesNotMatch((await who(before, 'key')).stdout, /Strangers/);
  assert.match((await who(after, 'key')).stdout, /Strangers.*\n {2}role repo:app:\* \(every matching id\)/);
});

test('--any finds what is under a prefix, and wildcards that reach under it', async () => {
  const roles = {
    a: ['s:app/1', 's:app/2'],
    b: ['s:*'],
    c: ['s:app'],
    d: ['s:app*'],
    e: ['s:**'],
    'p:*': ['s:<..>/k'],
  };
  const { status, json } = await who(roles, '--any', 's:app/*', '--json');
  assert.deepEqual([status, json.roles, json.inPart], [0, ['a', 'b', 'd', 'p:*'], ['p:*']]);
  assert.deepEqual(json.holdings[0], { roleId: 'a', scopes: ['s:app/1', 's:app/2'] });
  assert.match((await who(roles, '--any', 's:app/*')).stdout, /role a:\n {2}s:app\/1\n {2}s:app\/2\n {4}role a\n/);
  assert.match((await who(roles, 's:app/*')).stdout, /^These hold the whole wildcard.*--any/);
  assert.equal((await who(roles, '--any', 'other:*')).status, 1);
  assert.equal((await who(roles, '--any', '{"AllOf": []}')).status, 2);
});

test('--any tells what every matching id has from what only some have', async () => {
  const roles = { 'r:*': ['s:<..>/ci'], 'r:main': ['s:*'] };
  const { json } = await who(roles, '--any', 's:*', '--json');
  assert.deepEqual(json.holdings[0], { roleId: 'r:*', scopes: ['s:*'], everyMatch: ['s:<..>/ci'] });
  const { stdout } = await who(roles, '--any', 's:*', '--all');
  assert.match(
    stdout,
    /role r:\* \(every matching id\)\n +has s:<\.\.>\/ci\n +role r:\* \(only some matching ids\)\n +has s:\*/,
  );
});

test('long lists are folded, but never a pull request, and --all unfolds them', async () => {
  const ids = [...filler(200, 'user:'), ...filler(50, 'admin:'), 'repo:z/admin:pull-request'];
  const roles = { base: ['key'], ...Object.fromEntries(ids.map(id => [id, ['assume:base']])) };
  const [folded, all] = [(await who(roles, 'key')).stdout, (await who(roles, 'key', '--all')).stdout];
  assert.match(folded, /Strangers.*\n {2}role repo:z\/admin:pull-request\n.*50 administrators:.*47 more/s);
  assert.ok(folded.split('\n').length < 70);
  assert.ok(ids.every(id => all.includes(`role ${id}\n`)));
});
