'use strict';

const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const fc = require('fast-check');
const { check, pieces } = require('./support/arbitraries');
const { filler } = require('./support/builders');
const { ROLES, command, inDeployment, rolesOf } = require('./support/command');
const { PACKAGE, temporaryFolder } = require('./support/folders');
const { testWithShared } = require('./support/shared');
const { RoleResolver, ScopeSet } = require('./support/subjects').main;

const { findChanges } = require(`${PACKAGE}/cli/answers/changes`);

const diff = (t, old, changed, ...args) =>
  command(['diff', 'old', 'new', ...args], { cwd: temporaryFolder(t, { old, new: changed }) });

test('diff groups the holders that change alike', async t => {
  const users = filler(300, 'user:').map(roleId => ({ roleId, scopes: ['assume:base'] }));
  const cwd = temporaryFolder(t, {
    old: [...users, { roleId: 'base', scopes: ['b**', 'gone'] }],
    new: [...users, { roleId: 'base', scopes: ['b*'] }],
  });
  const { status, stdout } = await command(['diff', 'old', 'new'], { cwd });
  assert.equal(status, 1);
  assert.match(stdout, /^1 edit:\n {2}role base \(edited\)\n {4}\+ b\*\n {4}- b\*\*\n {4}- gone\n/);
  assert.match(
    stdout,
    /For 301 roles:\n {2}\+ b\*\n {2}- gone\n {4}role base .*\n( {4}role user:\d+\n){9} {4}and 291 more/,
  );
  assert.equal((await command(['diff', 'old', 'new', '--all'], { cwd })).stdout.match(/role user:/g).length, 300);
  const same = await command(['diff', 'old', 'old', '--json'], { cwd });
  assert.deepEqual([same.status, same.json], [0, { roles: [], clients: [], matches: [] }]);
});

test("diff lets tc-admin's output replace only what it manages", async t => {
  const resources = [
    { kind: 'Client', clientId: 'web/new', scopes: ['a'] },
    { kind: 'Role', roleId: 'root', scopes: [] },
  ];
  const run = inDeployment(t, { change: { managed: ['Client=web/(?!old)', 'ole=root'], resources }, all: ROLES });
  const { json, stderr } = await run('diff', 'change', '--json');
  assert.deepEqual(json, {
    roles: [],
    matches: [],
    clients: [
      {
        clientId: 'web/bot',
        gained: [],
        lost: ['assume:team:web:ci', 'queue:create-task:low:web/*', 'secrets:get:web/ci/*'],
      },
      { clientId: 'web/new', gained: ['a'], lost: [] },
    ],
  });
  assert.match(stderr, /ignoring the role "root"/);
  // A listing of roles alone deletes no client.
  assert.equal((await run('diff', 'all')).status, 0);
});

testWithShared('diff shows the effect of a pull request', 'data/listings/tc-admin.json', async (change, file) => {
  for (const from of [['history'], ['list-roles.json', 'list-clients.json']]) {
    const args = ['diff', '-', '--json', ...from.flatMap(name => ['--from', name])];
    const { json } = await command(args, { cwd: path.dirname(file), input: JSON.stringify(change) });
    const [deleted, ...others] = json.roles;
    assert.deepEqual([deleted.roleId, deleted.gained, deleted.lost.length], ['hook-id:project-app/nightly', [], 4]);
    assert.deepEqual(
      [...others, ...json.clients].map(({ gained, lost }) => [gained, lost]),
      new Array(7).fill([['secrets:get:project/app/*'], []]),
    );
  }
});

test('a scope that a starred role gains is seen, although its wildcard already had it', async t => {
  const before = { 'repo:app:*': [], 'repo:app:branch:main': ['key', 'cache:*'] };
  const sides = [before, { ...before, 'repo:app:*': ['key', 'cache:<..>'] }].map(rolesOf);
  const { status, json } = await diff(t, ...sides, '--json');
  const matches = [{ roleId: 'repo:app:*', gained: ['cache:<..>', 'key'], lost: [] }];
  assert.deepEqual([status, json], [1, { roles: [], clients: [], matches }]);
  assert.match((await diff(t, ...sides)).stdout, /Strangers.*\n {2}role repo:app:<\.\.>\n/);
});

test('if it finds no change, no id and no client gains or loses a scope', () => {
  const id = fc.tuple(pieces('ab', 2), fc.constantFrom('', '*', '*')).map(parts => parts.join(''));
  // Roles under r lead to roles under s, so that few cases have a cycle.
  const scopeOf = starts =>
    fc
      .tuple(fc.constantFrom(...starts), pieces(['a', 'b', '<..>'], 2), fc.constantFrom('', '', '*'))
      .map(parts => parts.join(''));
  const grant = fc.oneof(
    fc.tuple(
      id.map(rest => `r${rest}`),
      scopeOf(['x', 'assume:s']),
    ),
    fc.tuple(
      id.map(rest => `s${rest}`),
      scopeOf(['x']),
    ),
  );
  const endings = length =>
    length === 0 ? [''] : ['', ...endings(length - 1).flatMap(end => [...'abc*'].map(one => one + end))];
  const everyId = endings(3).flatMap(ending => [`r${ending}`, `s${ending}`]);

  let quietEdits = 0;
  const grants = fc.array(grant, { minLength: 6, maxLength: 20, size: 'max' });
  check(3000, grants, fc.array(scopeOf(['x', 'assume:r']), { maxLength: 2 }), fc.boolean(), (all, scopes, isAdded) => {
    let sides;
    try {
      sides = (isAdded ? [all.slice(1), all] : [all, all.slice(1)]).map(kept => {
        const scopesOf = roleId => kept.filter(([other]) => other === roleId).map(([, scope]) => scope);
        const roles = new Map(kept.map(([roleId]) => [roleId, { roleId, scopes: scopesOf(roleId) }]));
        return { roles, clients: new Map([['c', { scopes }]]), resolver: new RoleResolver([...roles.values()]) };
      });
    } catch (error) {
      assert.equal(error.code, 'InvalidScopeError');
      return;
    }
    if (findChanges(sides).length === 0) {
      quietEdits++;
      for (const held of [scopes, ...everyId.map(one => [`assume:${one}`])]) {
        const [before, after] = sides.map(({ resolver }) => resolver.expand(held));
        assert.deepEqual(new ScopeSet(before).diff(after), { gained: [], lost: [] }, String(held));
      }
    }
  });
  assert.ok(quietEdits > 10);
});

test('strangers are never folded away, and the length is that of scopes plus holders', async t => {
  const ids = [...filler(200, 'user:'), 'repo:z:pull-request', 'anonymous'];
  const sideWith = count => [
    ...filler(40, 'base:').map(roleId => ({ roleId, scopes: filler(count, `${roleId}:scope:`) })),
    ...ids.map((roleId, i) => ({
      roleId,
      scopes: filler(40, 'assume:base:').filter((_, at) => (i * 7 + 1) % (at + 2) < 2),
    })),
  ];
  const { stdout } = await diff(t, sideWith(0), sideWith(10));
  assert.match(stdout, /^40 edits:.*\nStrangers[^\n]*\n {2}role anonymous.*role repo:z:pull-request.*\n\[1\] For/s);
  assert.equal(stdout.match(/:scope:/g).length, 400);
  assert.ok(stdout.split('\n').length < 400 + 242);
});

test('limits narrow what is shown, and never the exit code', async t => {
  const before = { base: [], other: [], 'team:a': ['assume:base'] };
  const sides = [before, { ...before, base: ['secrets:a', 'queue:a'], other: ['secrets:b'] }].map(rolesOf);
  const limits = ['--only-scopes', 'secrets:', '--only-holders', 'team:*'];
  const { json } = await diff(t, ...sides, ...limits, '--json');
  assert.deepEqual(json.roles, [{ roleId: 'team:a', gained: ['secrets:a'], lost: [] }]);
  assert.match((await diff(t, ...sides, ...limits)).stdout, /^1 edit:\n {2}role base /);
  const { status, stdout } = await diff(t, ...sides, '--only-scopes', 'none:');
  assert.deepEqual([status, stdout], [1, 'This changes 3 roles; within the limits, none.\n']);
});

test('it marks an expired client that tc-admin would revive', async t => {
  const client = { clientId: 'c', scopes: ['a'], description: 'old', expires: '2000-01-01T00:00:00.000Z' };
  const proposing = change => ({
    managed: ['Client='],
    resources: [{ kind: 'Client', ...client, expires: undefined, ...change }],
  });
  const old = { roles: [], clients: [client] };
  assert.equal((await diff(t, old, proposing({}))).status, 0);
  assert.match((await diff(t, old, proposing({ scopes: ['a', 'b'] }))).stdout, /would revive.*\n {2}client c /);
  const { status, json } = await diff(t, old, proposing({ description: 'new' }), '--json');
  assert.deepEqual([status, json.clients], [1, [{ clientId: 'c', gained: [], lost: [], revived: true }]]);
});

test('it does not call clients unchanged that it could not compare', async t => {
  const { status, stdout, stderr } = await diff(t, ROLES, [...ROLES, { clientId: 'c', scopes: ['*'] }]);
  assert.deepEqual([status, stdout], [2, '']);
  assert.match(stderr, /old listing has no clients/);
  assert.equal((await diff(t, ROLES, ROLES)).stdout, 'No role gains or loses anything.\n');
});
