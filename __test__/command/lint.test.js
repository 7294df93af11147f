'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { DEPLOYMENT, command, rolesOf } = require('../support/command');
const { temporaryFolder } = require('../support/folders');
const { testWithShared } = require('../support/shared');

const lint = (listing, ...args) => command(['lint', '--from', '-', ...args], { input: JSON.stringify(listing) });

test('lint goes on past every finding', async () => {
  const roles = rolesOf({
    bad: ['a\n', 7, 'b**', 'c*d', 'e,', ' f', 'g:<..>', 'h*', 'hi', 'j', 'j', 'assume:nobody'],
    'starred*': ['k<..><..>', 'l*<..>', 'm<..>*', 'assume:fi<..>'],
    'hidden*': ['n<..>*', 'n<..>/<..>'],
    fine: [],
    one: ['assume:two'],
    two: ['assume:one'],
    everything: ['assume:*'],
    'caf\xe9': [],
  });
  const { status, json } = await lint([...roles, { clientId: 'c', scopes: ['o**', 'p<..>'] }], '--json');
  assert.equal(status, 1);
  assert.ok(json.every(({ message }) => message.length > 0));
  const found = json.map(
    ({ severity, rule, roleId, clientId, scope }) => `${severity} ${rule} ${roleId ?? clientId} ${scope}`,
  );
  assert.deepEqual(found.sort(), [
    'error cycle everything assume:*',
    'error cycle one assume:two',
    'error double-star bad b**',
    'error double-star c o**',
    'error duplicate-scope bad j',
    'error invalid-scope bad 7',
    'error invalid-scope bad a\n',
    'error invalid-scope caf\xe9 assume:caf\xe9',
    'error invalid-scope starred* k<..><..>',
    'error invalid-scope starred* l*<..>',
    'warning inner-star bad c*d',
    'warning redundant bad hi',
    'warning redundant hidden* n<..>/<..>',
    'warning stray-character bad  f',
    'warning stray-character bad e,',
    'warning unknown-role bad assume:nobody',
    'warning unused-parameter bad g:<..>',
    'warning unused-parameter c p<..>',
  ]);
});

test('warnings fail only with --strict, and a partial listing has no unknown roles', async () => {
  const role = { roleId: 'a', scopes: ['assume:b'] };
  const results = [
    lint([role]),
    lint([role], '--strict'),
    lint(role, '--strict'),
    lint({ managed: [], resources: [{ kind: 'Role', ...role }] }, '--strict'),
  ];
  assert.deepEqual(
    (await Promise.all(results)).map(({ status }) => status),
    [0, 1, 0, 0],
  );
});

testWithShared('production roles have no errors, and 13 redundant scopes', 'data/roles.json', async (_, file) => {
  const { status, json } = await command(['lint', '--from', file, '--json']);
  assert.deepEqual([status, json.filter(({ rule }) => rule === 'redundant').length], [0, 13]);
});

test('ids that the auth service refuses are errors', async () => {
  const client = clientId => ({ kind: 'Client', clientId, scopes: [] });
  const rulesIn = async listing =>
    (await lint(listing, '--json')).json.map(({ severity, rule }) => `${severity} ${rule}`);
  const listed = [{ roleId: '', scopes: [] }, ...['', 'a b', 'a\n', 'a*', 'A9!@/:.+|_-', 'static/a'].map(client)];
  assert.deepEqual(await rulesIn(listed), new Array(5).fill('error invalid-id'));
  assert.deepEqual(await rulesIn({ managed: ['.*'], resources: [client('static/a')] }), ['error static-client']);
});

test('it takes paths as operands', async t => {
  const { status, stdout } = await command(['lint', temporaryFolder(t, DEPLOYMENT)]);
  assert.deepEqual([status, stdout], [0, '0 errors and 0 warnings in 6 roles and 3 clients.\n']);
});

test('it advises no change that would break a route, or that no one can make', async () => {
  const needed = ['hook-id:a/b', 'scheduler-id:a/*', 'worker-id:*', 'worker-pool:a/b', 'worker-*'].map(
    id => `assume:${id}`,
  );
  const roles = needed.map((scope, i) => ({ roleId: `r${i}`, scopes: [scope] }));
  const clients = ['static/a', 'a'].map(clientId => ({ clientId, scopes: ['assume:nobody', 'b*', 'bc'] }));
  const { json } = await lint([...roles, ...clients], '--json');
  assert.deepEqual(
    json.map(({ rule, clientId }) => `${rule} ${clientId}`),
    ['redundant a', 'unknown-role a'],
  );
});

test('it warns of role ids that nothing will match', async () => {
  const repo = 'repo:github.com/org/app';
  const expected = {
    [repo]: 'no-event',
    [`${repo}:pull_request`]: 'no-event',
    [`${repo}:branch`]: 'no-event',
    'repo:github.com/*/app:pull-request': 'star-in-id',
    'team:**': 'star-in-id',
  };
  const fine = [
    `${repo}*`,
    `${repo}:*`,
    `${repo}:pull-request`,
    `${repo}:branch:main`,
    `${repo}:cron:a`,
    'repo:hg.a/b',
  ];
  const { status, json } = await lint(
    [...Object.keys(expected), ...fine].map(roleId => ({ roleId, scopes: [] })),
    '--json',
  );
  assert.deepEqual([status, Object.fromEntries(json.map(({ roleId, rule }) => [roleId, rule]))], [0, expected]);
});

test('a finding names its file', async t => {
  const cwd = temporaryFolder(t, { 'a.json': rolesOf({ a: [] }), 'b.json': rolesOf({ b: ['c**'] }) });
  const { json } = await command(['lint', 'a.json', 'b.json', '--json'], { cwd });
  assert.deepEqual(
    json.map(({ source }) => source),
    ['b.json'],
  );
  assert.match((await command(['lint', 'a.json', 'b.json'], { cwd })).stdout, /role b\n {2}in "b.json"\n/);
});
