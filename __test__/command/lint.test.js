'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const { DEPLOYMENT, command, rolesOf } = require('../support/command');
const { temporaryFolder } = require('../support/folders');
const { testWithShared } = require('../support/shared');
const { main } = require('../support/subjects');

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
    [`${repo}:release`]: 'no-event',
    'repo:github.com/*/app:pull-request': 'star-in-id',
    'team:**': 'star-in-id',
  };
  const fine = [
    `${repo}*`,
    `${repo}:*`,
    `${repo}:pull-request`,
    `${repo}:branch:main`,
    `${repo}:cron:a`,
    `${repo}:release:published`,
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

/** Each scope that never matches, with what was meant or else `null`. */
async function neverMatching(scopes) {
  const { json } = await lint([{ roleId: 'a*', scopes }], '--json');
  const found = json.filter(({ rule }) => rule === 'never-matches');
  return Object.fromEntries(found.map(({ scope, message }) => [scope, message.match(/meant as "(.*)"/)?.[1] ?? null]));
}

test('it warns of a scope whose id cannot exist, and says what was meant if there is one reading', async () => {
  const expected = {
    'project/app/ci/*': null,
    'queue:create-task:proj-app/*': 'queue:create-task:<priority>:proj-app/*',
    'queue:create-task:high/*': null,
    'hooks:modify-hook:app:nightly': 'hooks:modify-hook:app/nightly',
    'queue:create-task:normal:proj-app/ci': null,
    'queue:create-task:highest:highest:proj-app/ci': null,
    'queue:create-task:low:proj-app/CI*': null,
    'worker-manager:manage-worker-pool:proj-app': 'worker-manager:manage-worker-pool:proj-app/*',
    'queue:create-task:highest:built-in/success': null,
    'generic-worker:os-group:proj-app/win': null,
    'hooks:trigger-hook:push:*': 'hooks:trigger-hook:push/*',
    'hooks:trigger-hook:app/cron%2fnightly': 'hooks:trigger-hook:app/cron/nightly',
    'hooks:get-trigger-token:app': null,
    'assume:hook-id:app:<..>': 'assume:hook-id:app/<..>',
    'index:insert-task:index.project.app.*': 'index:insert-task:project.app.*',
    'index:insert-task:index.*': null,
  };
  assert.deepEqual(await neverMatching(Object.keys(expected)), expected);
});

test('it is silent on any start of a scope that can match, with a star or a parameter after it', async () => {
  const whole = [
    'project:releng:a/b',
    'queue:create-task:project:a/b.c',
    'queue:create-task:very-low:proj-app/ci-1',
    'queue:create-task:low:built-in/succeed',
    'queue:create-task:low:built-in/fail',
    'worker-manager:manage-worker-pool:proj_App/a',
    'generic-worker:os-group:proj-app/win-1/Remote Users',
    'github:trigger-hook:app/cron/a_b',
    'assume:hook-id:a/b',
    'index:insert-task:indexer.a',
  ];
  const starts = new Set(whole.flatMap(scope => Array.from(scope, (_, at) => scope.slice(0, at + 1))));
  const open = [...starts].flatMap(start => [`${start}*`, `${start}<..>/x`]);
  assert.deepEqual(await neverMatching([...whole, ...open]), {});
});

test('no advice offers to cut at a star, or to cover every event', async () => {
  const roles = rolesOf({
    'hook-id:a/b': ['assume:repo:github.com/example/*:action:generic', 'a:**', 'repo:github.com/example/app:*'],
    'repo:github.com/example/*': [],
    'repo:github.com/*/app:pull-request': [],
    'repo:github.com/example/app': [],
  });
  const { json } = await lint(roles, '--json');
  const messages = Object.fromEntries(json.map(({ rule, message }) => [rule, message]));
  assert.deepEqual(Object.keys(messages).sort(), [
    'double-star',
    'inner-star',
    'never-matches',
    'no-event',
    'star-in-id',
  ]);
  assert.match(messages['inner-star'], /grants nothing as it is/);
  assert.match(messages['star-in-id'], /grants nothing as it is/);
  assert.doesNotMatch(Object.values(messages).join(), /at the star|Remove a star|:\*/);
});

const findingsIn = async byId =>
  (await lint(rolesOf(byId), '--json')).json.map(({ rule, roleId, scope }) => `${rule} ${roleId} ${scope}`);

test('it judges what an assume: scope becomes, and reports it where the parameter was written', async () => {
  const templates = {
    'repo-admin:*': ['assume:repo:<..>'],
    'repo:github.com/example/web:*': [],
    'project-admin:*': ['secrets:get:worker-pool:proj-<..>'],
    'owner:*': ['assume:repo-admin:github.com/<..>'],
  };
  const wrong = ['repo-admin:github.com/example/app', 'project-admin:app', 'owner:example/app'];
  const right = ['repo-admin:github.com/example/app:*', 'project-admin:app/*', 'owner:example/*'];
  const [team, fine] = [wrong, right].map(ids => ids.map(id => `assume:${id}`));
  assert.deepEqual(await findingsIn({ ...templates, team, fine, member: ['assume:team'] }), [
    `no-event team ${team[0]}`,
    `no-event team ${team[2]}`,
    `never-matches team ${team[1]}`,
  ]);
  const { json } = await lint(rolesOf({ ...templates, team: [team[1]] }), '--json');
  assert.match(json[0].message, /"project-admin:\*".*"secrets:get:worker-pool:proj-app"/);
});

test('a scope that is wrong for any parameter, or in a cycle, is reported only in its own role', async () => {
  const roles = {
    'a:*': ['queue:create-task:pool/<..>'],
    'b:*': ['assume:b:x<..>'],
    team: ['assume:a:x', 'assume:b:y'],
  };
  assert.deepEqual(await findingsIn(roles), [
    'cycle b:* assume:b:x<..>',
    'never-matches a:* queue:create-task:pool/<..>',
  ]);
});

test("a role's id is no scope without assume:, and a wildcard is not offered", async () => {
  const expected = { 'hook-id:app/nightly': 'assume:hook-id:app/nightly', 'repo:github.com/example/app:*': null };
  assert.deepEqual(
    await neverMatching([...Object.keys(expected), 'project:app:ci', 'github:create-comment:a/b']),
    expected,
  );
});

test('an assume: scope that a role matches is left alone', async () => {
  const team = ['assume:hook-id:app/v1.2'];
  assert.deepEqual(await findingsIn({ team, 'hook-id:app/*': ['key'] }), []);
  assert.deepEqual(await findingsIn({ team, 'hook-id:web/*': ['key'] }), [`never-matches team ${team[0]}`]);
});

test('lint refuses just those uses of <..> that the resolver does', async () => {
  const longer = texts => texts.flatMap(text => ['a', '*', '<..>'].map(piece => text + piece));
  const scopes = [1, 2, 3, 4].flatMap(length => Array.from({ length }).reduce(longer, ['s:']));
  const roles = scopes.map((scope, i) => ({ roleId: `r${i}:*`, scopes: [scope] }));
  function isRefused(role) {
    try {
      return !new main.RoleResolver([role]);
    } catch {
      return true;
    }
  }
  const { json } = await lint(roles, '--json');
  const errors = new Set(json.filter(({ severity }) => severity === 'error').map(({ scope }) => scope));
  const refused = scopes.filter((scope, i) => isRefused(roles[i]) || scope.endsWith('**'));
  assert.deepEqual([...errors].sort(), refused.sort());
  assert.ok(refused.length > 20 && refused.length < scopes.length - 20);
});

test('a misused <..> is only redundant if another <..> covers it, as the auth service has it', async () => {
  await eachCaseInTurn(
    [
      ['n<..>*', 0, ['redundant']],
      ['n*', 1, ['invalid-scope']],
    ],
    async ([wildcard, ...expected]) => {
      const { status, json } = await lint(rolesOf({ 'r:*': [wildcard, 'n<..>/<..>'], user: ['assume:r:a'] }), '--json');
      assert.deepEqual([status, json.map(({ rule }) => rule)], expected);
    },
  );
});

test("an API method's name never matches, and an id with assume: is blamed in place of the line that assumes it", async () => {
  const roles = rolesOf({
    app: ['queue:getArtifact:app/*', 'queue:get-artifact:App/*', 'purge-cache:Proj/linux:a', 'assume:project:app:ci'],
    'assume:project:app:ci': ['key:a'],
  });
  const { json } = await command(['lint', '-', '--json'], { input: JSON.stringify(roles) });
  assert.deepEqual(
    json.map(({ rule, roleId, scope }) => [rule, roleId, scope]),
    [
      ['never-matches', 'app', 'queue:getArtifact:app/*'],
      ['never-matches', 'assume:project:app:ci', null],
    ],
  );
  assert.match(json[0].message, /"queue:get-artifact:app\/\*"/);
});
