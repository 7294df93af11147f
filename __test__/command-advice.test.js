'use strict';

// The advice that `why` and `check` share.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { filler } = require('./support/builders');
const { command, rolesOf, unwrapped } = require('./support/command');
const { PACKAGE, temporaryFolder } = require('./support/folders');
const { asHook, refusal } = require('./support/refusals');
const { testWithShared } = require('./support/shared');

const { closestScope } = require(`${PACKAGE}/cli/answers/advice/closest`);
const { lastingScope } = require(`${PACKAGE}/cli/answers/advice/lasting`);

const check = (byId, ...args) => command(['check', '--from', '-', ...args], { input: JSON.stringify(rolesOf(byId)) });

const TASK_ID = 'Ab3dEf6hQ1jKlMn0pQrStg';
const REVISION = '3f2a9c41d07b'.repeat(4).slice(0, 40);
const PULL_REQUEST = 'repo:github.com/org/app:pull-request';

test('a lasting grant is cut before the first revision, hash, date or task id', () => {
  for (const [stem, rest] of [
    ['queue:route:tc-treeherder.v2.app.', `${REVISION}.0`],
    ['queue:route:index.app.revision.', '3f2a9c4.build'],
    ['hooks:trigger-hook:project-app/in-tree-action-1-generic/', '0123456789'],
    ['queue:route:index.app.cache.level-3.image.pushdate.', '2026.01.05.20260105100000'],
    ['queue:route:index.app.nightly.', `20260105100000.${REVISION}`],
    ['docker-worker:cache:app-level-1-checkouts-v3-', REVISION.slice(0, 20)],
    ['queue:cancel-task-group:app-ci/', TASK_ID],
  ]) {
    assert.equal(lastingScope(stem + rest), `${stem}*`);
  }
});

test('it is never cut to a whole action, nor at an ordinary name', () => {
  for (const scope of [
    `queue:claim-task:${TASK_ID}/0`,
    `queue:route:${REVISION}.a`,
    `auth:aws-s3:read-write:${REVISION}/a`,
    'queue:create-task:low:proj-app/win2012r2-64-2004',
    'secrets:get:project/app/ed25519',
    'assume:login-identity:github/1234567890|octo',
    'auth:aws-role:692406183521/deploy',
    'queue:route:index.app.v2.facade.decade',
  ]) {
    assert.equal(lastingScope(scope), scope);
  }
});

testWithShared('no scope of the production roles is cut', 'data/roles.json', roles => {
  const scopes = roles.flatMap(role => role.scopes);
  assert.deepEqual(
    scopes.filter(scope => lastingScope(scope) !== scope),
    [],
  );
});

test('`lasting` is normalized, leads the text, and leaves `grant` as it was', async () => {
  const scopes = ['a', 'b'].map(name => `queue:route:index.app.${REVISION}.${name}`);
  const { json } = await check({}, '--scope', 'x', ...scopes, '--json');
  assert.deepEqual([json.advice.grant, json.advice.lasting], [scopes, ['queue:route:index.app.*']]);
  assert.match(
    (await check({}, '--scope', 'x', ...scopes)).stdout,
    /\n\nTo grant.*lasts:\n {2}queue:route:index.app.\*\n\n/,
  );
});

test('it warns where a grant would go to strangers', async () => {
  const roles = {
    anonymous: [],
    [PULL_REQUEST]: ['assume:ci'],
    'repo:github.com/org/app:branch:main': ['assume:ci'],
    'hook-id:a/b': [`assume:${PULL_REQUEST}`],
    ci: [],
  };
  for (const [roleId, openToStrangers, openRoles] of [
    [PULL_REQUEST, true, [PULL_REQUEST]],
    ['hook-id:a/b', true, [PULL_REQUEST]],
    ['anonymous', true, ['anonymous']],
    ['ci', false, ['ci']],
    ['repo:github.com/org/app:branch:main', false, []],
  ]) {
    const { advice } = (await check(roles, '--role', roleId, 'a:b', '--json')).json;
    assert.deepEqual([advice.openToStrangers, advice.openRoles], [openToStrangers, openRoles], roleId);
  }
  const { stdout } = await command(['why'], {
    input: asHook(PULL_REQUEST, refusal('static/taskcluster/hooks', 'a:b')),
  });
  assert.match(unwrapped(stdout), /open to strangers.*anyone could then use it: repo:.*The least to grant/);
});

test('`instead` is the needed scope with the one part that differs replaced', () => {
  const action = owner => `assume:repo:github.com/${owner}/app:pr-action:x`;
  for (const [held, needed, instead] of [
    [action('org'), action('fork'), action('org')],
    ['queue:route:index.app.level-1.*', 'queue:route:index.app.level-3.a.b', 'queue:route:index.app.level-1.a.b'],
    ['docker-worker:cache:app-level-1-*', 'docker-worker:cache:app-level-3-a', 'docker-worker:cache:app-level-1-a'],
    ['queue:create-task:low:web/*', 'queue:create-task:very-high:web/linux', 'queue:create-task:low:web/linux'],
    ['queue:route:index.a.b.c.d', 'queue:route:index.a.x.c.y', undefined],
    ['queue:route:index.a.b', 'queue:route:index.a.b.c', undefined],
  ]) {
    assert.equal(closestScope([held], needed).instead, instead, needed);
  }
});

test('another request leads the text where that is the usual fix', async () => {
  const [own, other] = ['org', 'fork'].map(owner => `assume:repo:github.com/${owner}/app:pr-action:x`);
  assert.match(
    (await check({}, '--scope', own, other)).stdout,
    /instead.*\n {2}assume:repo:github.com\/org\/app.*The least/s,
  );
  assert.match(
    (await check({}, '--scope', 'secrets:get:a/b/*', 'secrets:get:a/c/d')).stdout,
    /The least.*ask for secrets:get:a\/b\/d/s,
  );
});

test('the role that grants it comes before those that inherit it, and signing in is named', async t => {
  const people = Object.fromEntries(filler(9, 'login-identity:github/').map(id => [`${id}|name`, []]));
  const roles = { ...people, 'login-identity:github/0|name': ['queue:*'], 'login-identity:*': ['a:b'], anonymous: [] };
  const { advice } = (await check(roles, '--scope', 'x', 'a:b', '--json')).json;
  assert.deepEqual(
    [advice.roles[0], advice.signIn],
    [{ roleId: 'login-identity:*', administrator: false }, 'login-identity:*'],
  );
  const cwd = temporaryFolder(t, { roles: rolesOf(roles) });
  const input = 'This request requires Taskcluster credentials that satisfy the following scope expression:\n\na:b\n';
  assert.match((await command(['why', '--from', 'roles'], { cwd, input })).stdout, /not granted.\n\nJust sign in/);

  const inherited = { 'team-admin': ['a:b'], core: ['assume:team-admin'], 'admin:*': ['a:<..>'] };
  const { json } = await check(inherited, '--scope', 'x', 'a:b', '--json');
  assert.deepEqual(json.advice.roles.map(({ roleId }) => roleId).slice(-1), ['core']);
  assert.equal(json.advice.roles.find(({ roleId }) => roleId === 'admin:*').enough, 'assume:admin:b');
  assert.equal(json.advice.signIn, null);
});
