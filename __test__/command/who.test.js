'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { filler } = require('../support/builders');
const { command, inDeployment, rolesOf } = require('../support/command');

const who = (byId, ...args) =>
  command(['who', '--from', '-', ...args], { input: JSON.stringify({ roles: rolesOf(byId), clients: [] }) });

/** The starred roles for which no more than some matching ids have it. */
const inPartOf = ({ roles, holders }) =>
  roles.filter(id => holders.every(({ roleId, matching }) => roleId !== id || matching === 'some'));
const foundIn = ({ json }) => ({ roles: json.roles, clients: json.clients, inPart: inPartOf(json) });

test('who finds roles and clients, and says through what', async t => {
  const run = inDeployment(t, { hooks: { hooks: [] } });
  const holders = {
    roles: ['admin:*', 'root', 'team:web:deploy'],
    clients: ['static/taskcluster/hooks', 'web/old'],
    inPart: ['admin:*'],
  };
  assert.deepEqual(foundIn(await run('who', 'secrets:get:web/prod/a', '--json')), holders);
  assert.deepEqual(foundIn(await run('who', '{"AllOf": ["docs:read", "secrets:get:web/prod/a"]}', '--json')), holders);
  const { stdout } = await run('who', 'secrets:get:web/ci/a', '--from', 'hooks');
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
  assert.deepEqual(foundIn(await who(before, 'key', '--json')), { roles, clients: [], inPart: ['repo:app:*'] });
  assert.deepEqual(foundIn(await who(after, 'key', '--json')), { roles, clients: [], inPart: [] });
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
  assert.deepEqual([status, json.roles, inPartOf(json)], [0, ['a', 'b', 'd', 'p:*'], ['p:*']]);
  assert.deepEqual(json.holdings[0], { roleId: 'a', scopes: ['s:app/1', 's:app/2'] });
  const brief = await who({ ...roles, f: ['assume:a'], g: ['assume:f'] }, '--any', 's:app/*');
  assert.match(
    brief.stdout,
    /Holders:\n {2}role a has s:app\/1 and 1 more\n(.*\n)* {2}role g has s:app\/1 and 1 more\n/,
  );
  const chained = await who({ ...roles, f: ['assume:a'], g: ['assume:f'] }, '--any', 's:app/*', '--all');
  assert.match(chained.stdout, /role g through f\n/);
  assert.match(
    (await who(roles, '--any', 's:app/*', '--all')).stdout,
    /role a:\n {2}s:app\/1\n {2}s:app\/2\n {4}role a\n/,
  );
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

test("--any does not show a branch's scopes as those of every matching id", async () => {
  const { stdout } = await who(
    { 'repo:app:*': ['s:ci'], 'repo:app:branch:main': ['s:deploy'] },
    '--any',
    's:*',
    '--all',
  );
  assert.match(stdout, /Strangers.*\n {2}role repo:app:\* \(every matching id\)\n\n/);
  assert.match(stdout, /s:ci\n {4}role repo:app:\* \(every matching id\)\n/);
  assert.match(stdout, /s:deploy\n {4}role repo:app:branch:main\n {4}role repo:app:\* \(only some matching ids\)\n/);
});

test('long lists are folded, but never a pull request, and --all unfolds them', async () => {
  const ids = [...filler(200, 'user:'), ...filler(50, 'admin:'), 'repo:z/admin:pull-request'];
  const roles = { base: ['key'], ...Object.fromEntries(ids.map(id => [id, ['assume:base']])) };
  const [folded, all] = [(await who(roles, 'key')).stdout, (await who(roles, 'key', '--all')).stdout];
  assert.match(folded, /Strangers.*\n {2}role repo:z\/admin:pull-request\n.*50 administrators:.*47 more/s);
  assert.ok(folded.split('\n').length < 70);
  assert.ok(ids.every(id => all.includes(`role ${id}\n`)));
});

test('--any shows each holder once, however many roles grant to it', async () => {
  const granting = Object.fromEntries(filler(20, 'grant:').map(id => [id, [`s:${id}`]]));
  const users = [...filler(100, 'user:'), 'repo:github.com/o/a:pull-request'];
  const { stdout } = await who(
    { ...granting, ...Object.fromEntries(users.map(id => [id, ['assume:grant:*']])) },
    '--any',
    's:',
  );
  assert.ok(stdout.split('\n').length <= 1.5 * 121);
  assert.ok(users.every(id => stdout.split(`role ${id} `).length === 2));
  assert.match(stdout, /Strangers can act as these:\n {2}role repo:\S+ has s:grant:0 and 19 more\n/);
});

test('--any stays that short where every holder is a hook that may be open', async () => {
  const names = filler(200, 'n');
  const bindings = [{ exchange: 'exchange/taskcluster-github/v1/push' }];
  const input = JSON.stringify({
    roles: names.map(name => ({ roleId: `hook-id:g/${name}`, scopes: ['s:a'] })),
    hooks: names.map(hookId => ({ hookGroupId: 'g', hookId, bindings })),
  });
  const { stdout } = await command(['who', '--any', 's:', '--from', '-'], { input });
  assert.match(stdout, /may be open to strangers:.* and 190 more hooks/s);
  assert.ok(stdout.split('\n').length <= 1.5 * 200);
});

test('that no one has it needs the clients, or --roles-only', async () => {
  const ask = (...args) =>
    command(['who', '--from', '-', '--json', ...args], { input: JSON.stringify(rolesOf({ a: ['key'] })) });
  const { status, json } = await ask('other');
  assert.deepEqual([status, json.unchecked.length], [2, 1]);
  assert.deepEqual([(await ask('other', '--roles-only')).status, (await ask('key')).status], [1, 0]);
});

test('strangers are those who open a pull request or sign in, and no named account or branch', async () => {
  const open = [
    'anon*',
    'anonymous',
    'github-org-admin:*',
    'github-org-admin:mozilla*',
    'github-team:*',
    'github-team:moz*',
    'login-identity:*',
    'login-identity:github/*',
    'login-identity:other/*',
    'repo:github.com/org/*',
    'repo:github.com/org/app:pull-request',
    'repo:github.com/org/app:pull-request-*',
    'repo:github.com/org/app:pull-request-untrusted',
  ];
  const closed = [
    'github-org-admin:mozilla',
    'github-team:mozilla/*',
    'github-team:mozilla/core',
    'login-identity:github/1|*',
    'login-identity:github/1|octo',
    'project:pull-request',
    'repo:github.com/org/app:branch:*',
    'repo:github.com/org/app:branch:pull-request',
    'repo:github.com/org/pull-request-bot:branch:main',
    'repo:hg.example.com/try:*',
  ];
  for (const roleId of [...open, ...closed]) {
    const { json } = await who({ [roleId]: ['key'] }, 'key', '--json');
    assert.deepEqual([json.roles, json.strangers], [[roleId], open.includes(roleId) ? [roleId] : []], roleId);
  }
});

test('a role for signing in is not folded away, although its wildcard takes in an administrator', async () => {
  const admins = Object.fromEntries(filler(9, 'admin:').map(id => [id, ['key']]));
  const { stdout } = await who(
    { ...admins, 'login-identity:*': ['key'], 'login-identity:github/1|a': ['queue:*'] },
    'key',
  );
  assert.match(
    stdout,
    /Strangers.*\n {2}role login-identity:\* \(every matching id\)\n\nGranted by role login-identity:\*/,
  );
});

test('it follows a parameter to the one repository whose pull requests have it', async () => {
  const org = 'repo:github.com/org/*';
  const roles = { [org]: ['assume:ci:<..>', 'own:<..>'], 'ci:app:*': ['key'], 'ci:web:branch:main': ['deploy'] };
  for (const [question, strangers] of [
    [['key'], [org]],
    [['deploy'], []],
    [['own:web:pull-request'], [org]],
    [['own:web:branch:main'], []],
    [['--any', 'own:web:*'], [org]],
    [['--any', 'own:web/deeper/*'], []],
  ]) {
    assert.deepEqual((await who(roles, ...question, '--json')).json.strangers, strangers, String(question));
  }
  assert.match((await who(roles, 'key')).stdout, /org\/\*, as repo:github.com\/org\/app:pull-request\n/);
  const ofUsers = { 'login-identity:*': ['own:<..>/*'] };
  for (const [question, count] of [
    [['own:github/1|octo/a'], 0],
    [['--any', 'own:project/*'], 0],
    [['--any', 'own:github/*'], 1],
  ]) {
    assert.equal((await who(ofUsers, ...question, '--json')).json.strangers.length, count, String(question));
  }
});
