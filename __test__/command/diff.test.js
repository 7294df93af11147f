'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { filler } = require('../support/builders');
const { eachCaseInTurn } = require('../support/cases');
const { ROLES, command, inDeployment, rolesOf, unwrapped } = require('../support/command');
const { fixturePath, temporaryFolder } = require('../support/folders');

const changesIn = ({ roles, clients, matches }) => ({ roles, clients, matches });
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
  const holders = ['base (edited)', ...users.map(({ roleId }) => roleId).sort()].slice(0, 10);
  const folded = `${holders.map(id => `  role ${id}\n`).join('')}  and 291 more holders, which --all lists`;
  assert.equal(
    stdout,
    `This changes 301 roles, with 1 edit.
  Strangers gain nothing.
  301 roles gain 1 scope.
  301 roles lose 1 scope.
  Clients were not compared.

Gains:
${folded}
    + b*

Edits:
  role base adds 1 scope and removes 2 scopes

Losses:
${folded}
    - gone
`,
  );
  assert.equal((await command(['diff', 'old', 'new', '--all'], { cwd })).stdout.match(/role user:/g).length, 600);
  const same = await command(['diff', 'old', 'old', '--json'], { cwd });
  assert.deepEqual([same.status, changesIn(same.json)], [0, { roles: [], clients: [], matches: [] }]);
});

test("diff lets tc-admin's output replace only what it manages", async t => {
  const resources = [
    { kind: 'Client', clientId: 'web/new', scopes: ['a'] },
    { kind: 'Role', roleId: 'root', scopes: [] },
  ];
  const run = inDeployment(t, { change: { managed: ['Client=web/(?!old)', 'ole=root'], resources }, all: ROLES });
  const { json, stderr } = await run('diff', 'change', '--json');
  assert.deepEqual(changesIn(json), {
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
  assert.deepEqual(json.edits, [
    { clientId: 'web/bot', change: 'deleted', added: [], removed: ['assume:team:web:ci'] },
    { clientId: 'web/new', change: 'added', added: ['a'], removed: [] },
  ]);
  [stderr, json.unchecked[0]].forEach(said => assert.match(said, /ignoring the role "root"/));
  // A listing of roles alone deletes no client.
  assert.equal((await run('diff', 'all')).status, 0);
});

test('diff shows the effect of a pull request', async () => {
  await eachCaseInTurn([['history'], ['list-roles.json', 'list-clients.json']], async from => {
    const args = ['diff', 'tc-admin.json', '--json', ...from.flatMap(name => ['--from', name])];
    const { json } = await command(args, { cwd: fixturePath('samples/listings') });
    const [deleted, ...others] = json.roles;
    assert.deepEqual([deleted.roleId, deleted.gained, deleted.lost.length], ['hook-id:project-app/nightly', [], 4]);
    assert.deepEqual(
      [...others, ...json.clients].map(({ gained, lost }) => [gained, lost]),
      new Array(7).fill([['secrets:get:project/app/*'], []]),
    );
  });
});

test('a scope that a starred role gains is seen, although its wildcard already had it', async t => {
  const before = { 'repo:app:*': [], 'repo:app:branch:main': ['key', 'cache:*'] };
  const sides = [before, { ...before, 'repo:app:*': ['key', 'cache:<..>'] }].map(rolesOf);
  const { status, json } = await diff(t, ...sides, '--json');
  const matches = [{ roleId: 'repo:app:*', gained: ['cache:<..>', 'key'], lost: [] }];
  assert.deepEqual([status, changesIn(json)], [1, { roles: [], clients: [], matches }]);
  assert.match(
    (await diff(t, ...sides)).stdout,
    /What strangers gain.*\n {2}role repo:app:\*\n( {4}\+ .*\n)* {4}\+ key\n/,
  );
});

test('every gained scope is printed, and every stranger, and under a limit every holder', async t => {
  const ids = [...filler(200, 'user:'), 'repo:z:pull-request', 'anonymous'];
  const sideWith = count => [
    ...filler(40, 'base:').map(roleId => ({ roleId, scopes: filler(count, `${roleId}:scope:`) })),
    ...ids.map((roleId, i) => ({
      roleId,
      scopes: filler(40, 'assume:base:').filter((_, at) => (i * 7 + 1) % (at + 2) < 2),
    })),
  ];
  const { stdout } = await diff(t, sideWith(0), sideWith(10));
  assert.match(stdout, /What strangers gain.*role anonymous.*Other gains/s);
  assert.match(stdout, /What strangers gain.*role repo:z:pull-request.*Other gains/s);
  assert.equal(new Set(stdout.match(/\+ base:.*/g)).size, 400);
  assert.match(stdout, /which --all lists/);
  const limited = await diff(t, sideWith(10), sideWith(0), '--only-scopes', 'base:');
  assert.doesNotMatch(limited.stdout, /--all/);
  assert.equal(new Set(limited.stdout.match(/- base:.*/g)).size, 400);
});

test('limits narrow what is shown, and never the exit code', async t => {
  const before = { base: [], other: [], 'team:a': ['assume:base'] };
  const sides = [before, { ...before, base: ['secrets:a', 'queue:a'], other: ['secrets:b'] }].map(rolesOf);
  const limits = ['--only-scopes', 'secrets:', '--only-holders', 'team:*'];
  const { json } = await diff(t, ...sides, ...limits, '--json');
  assert.deepEqual(json.roles, [{ roleId: 'team:a', gained: ['secrets:a'], lost: [] }]);
  assert.match((await diff(t, ...sides, ...limits)).stdout, /Edits:\n {2}role base adds 2 scopes\n$/);
  const { status, stdout } = await diff(t, ...sides, '--only-scopes', 'none:');
  assert.equal(status, 1);
  assert.match(
    unwrapped(stdout),
    /^Careful: no listed scope starts with "none:".*This changes 3 roles.*Nothing is gained/,
  );
});

test('limits can be repeated, and one that nothing starts with is named', async t => {
  const sides = [
    { a: [], b: [], c: [] },
    { a: ['x:1', 'y:1', 'z:1'], b: ['x:1'], c: ['x:1'] },
  ].map(rolesOf);
  const run = (...args) => diff(t, ...sides, '--json', '--roles-only', '--fail-on', 'gain', ...args);
  const { json } = await run('--only-scopes', 'x:', '--only-scopes', 'y:', '--only-holders', 'a');
  assert.deepEqual(json.roles, [{ roleId: 'a', gained: ['x:1', 'y:1'], lost: [] }]);
  assert.deepEqual(json.limits, { scopes: ['x:', 'y:'], holders: ['a'] });
  await eachCaseInTurn(
    [
      [['--only-scopes', 'w:'], 2, /no listed scope starts with "w:"/],
      [['--only-holders', 'd'], 2, /no listed role or client starts with "d"/],
      [['--only-scopes', 'x:,y:'], 2, /takes no list/],
      [['--only-holders', 'a,b'], 2, /takes no list/],
      [['--only-scopes', 'x: y:'], 2, /takes no list/],
    ],
    async ([limit, expected, said]) => {
      const result = await run(...limit);
      assert.equal(result.status, expected, String(limit));
      assert.match(result.json.unchecked[0], said);
    },
  );
});

test('it marks an expired client that tc-admin would revive', async t => {
  const client = { clientId: 'c', scopes: ['a'], description: 'old', expires: '2000-01-01T00:00:00.000Z' };
  const proposing = change => ({
    managed: ['Client='],
    resources: [{ kind: 'Client', ...client, expires: undefined, ...change }],
  });
  const old = { roles: [], clients: [client] };
  assert.equal((await diff(t, old, proposing({}))).status, 0);
  assert.match(
    (await diff(t, old, proposing({ scopes: ['a', 'b'] }))).stdout,
    /revives 1.*client c \(edited, revived\)\n {4}\+ a\n {4}\+ b\n/s,
  );
  const { status, json } = await diff(t, old, proposing({ description: 'new' }), '--json');
  assert.deepEqual([status, json.clients], [1, [{ clientId: 'c', gained: [], lost: [], revived: true }]]);
});

test('it does not call clients unchanged that it could not compare', async t => {
  const { status, stdout, stderr } = await diff(t, ROLES, [...ROLES, { clientId: 'c', scopes: ['*'] }]);
  assert.equal(status, 2);
  [stdout, stderr].forEach(said => assert.match(unwrapped(said), /"c".* the listing has no clients/));
  assert.match(stdout, /^No role gains or loses anything, as far as that could be checked\./);
  assert.match((await diff(t, ROLES, ROLES)).stdout, /^No role gains or loses anything.\n$/);
});

test('a client that is enabled again, or no longer expired, is revived', async t => {
  const past = '2000-01-01T00:00:00.000Z';
  const future = '3000-01-01T00:00:00.000Z';
  const sideWith = state => ({
    roles: rolesOf({ vault: ['secrets:a'] }),
    clients: [{ clientId: 'c', scopes: ['a:b'], ...state }],
  });
  await eachCaseInTurn(
    [
      [{ disabled: true }, { disabled: false }, true],
      [{ expires: past }, { expires: future }, true],
      [{ expires: past }, { expires: '2001-01-01T00:00:00.000Z' }, false],
    ],
    async ([before, after, isRevived]) => {
      const run = (...args) => diff(t, sideWith(before), sideWith(after), ...args);
      const { status, json } = await run('--json');
      assert.deepEqual([status, json.clients[0]?.revived], isRevived ? [1, true] : [0, undefined]);
      assert.equal((await run('--fail-on', 'gain', '--only-scopes', 'a:')).status, Number(isRevived));
      assert.equal((await run('--fail-on', 'gain', '--only-scopes', 'secrets:')).status, 0);
    },
  );
});

test('a client that is disabled, or made to expire, loses all its scopes', async t => {
  const sideWith = state => ({
    roles: rolesOf({ r: ['a:b'] }),
    clients: [{ clientId: 'c', scopes: ['assume:r'], ...state }],
  });
  await eachCaseInTurn([{ disabled: true }, { expires: '2000-01-01T00:00:00.000Z' }], async state => {
    const run = (...args) => diff(t, sideWith({}), sideWith(state), ...args);
    const { status, json } = await run('--json');
    assert.deepEqual([status, json.clients], [1, [{ clientId: 'c', gained: [], lost: ['a:b', 'assume:r'] }]]);
    assert.match((await run('--all')).stdout, /client c \(disabled or expired\)\n {4}- a:b\n/);
    assert.equal((await run('--fail-on', 'gain')).status, 0);
  });
});

test('clients that are disabled or expired are one line in all, and the rest is in --all and the JSON', async t => {
  const sideWith = scopes => ({
    roles: rolesOf({ r: scopes }),
    clients: [{ disabled: true }, { expires: '2000-01-01T00:00:00.000Z' }].map((state, i) => ({
      clientId: `c${i}`,
      scopes: ['assume:r', ...scopes.map(scope => `own:${scope}`)],
      ...state,
    })),
  });
  const run = (...args) => diff(t, sideWith(['old']), sideWith(['new']), ...args);
  const { stdout } = await run();
  assert.match(stdout, /\n {2}2 disabled or expired clients change, gaining 2 scopes; see --all.\n/);
  assert.doesNotMatch(stdout, /client c|own:/);
  assert.match((await run('--all')).stdout, /client c0.*client c1.*\+ own:new/s);
  assert.equal((await run('--json')).json.clients.length, 2);
});

test('moving a scope to the branches is a loss for strangers, and for only some ids', async t => {
  const [all, branches, other] = ['app:*', 'app:branch:*', 'web:*'].map(rest => `repo:github.com/o/${rest}`);
  const sidesWith = more =>
    [
      { [all]: ['key', 'old'], ...more },
      { [all]: [], [branches]: ['key'], ...more },
    ].map(rolesOf);
  const { stdout } = await diff(t, ...sidesWith({}));
  assert.match(stdout, /^This changes.*\n.*\n {2}Strangers lose 2 scopes.\n/);
  assert.match(stdout, /only some matching ids\)\n {4}- key\n\n(.*every matching id\)\n)+ {4}- old\n/);
  assert.match((await diff(t, ...sidesWith({ [other]: ['key'] }))).stdout, /- key \(other strangers still have it\)/);
});

test('a deleted holder is one line', async t => {
  const sides = [[{ clientId: 'c', scopes: filler(150) }], []].map(clients => ({ roles: [], clients }));
  assert.match((await diff(t, ...sides)).stdout, /1 client loses 150 scopes.\n\nEdits:\n {2}client c is deleted\n$/);
});

test('no loss is shown as more than it is, and no deleted role as gaining', async t => {
  const before = { anonymous: ['s'], a: ['s', 'w:*'], 'p:*': ['x'], 'p:1': [] };
  const after = { anonymous: ['s'], a: ['w:1'], 'p:1': ['new'] };
  const { json } = await diff(t, rolesOf(before), rolesOf(after), '--json');
  assert.deepEqual([json.roles[0].lost, json.stillAnonymous, json.lostInPart], [['s', 'w:*'], ['s'], ['w:*']]);
  const { stdout } = await diff(t, rolesOf(before), rolesOf(after));
  assert.match(stdout, / {2}whoever holds assume:p:\*\n(.*\n)* {4}\+ new\n/);
  assert.match(stdout, /- w:\* \(some keep a part of it\).*anonymous still grants.*\n {2}s\n/s);
  assert.doesNotMatch(stdout, /- s\n|\(deleted/);
});
