'use strict';

// The advice that `why` and `check` share.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { filler } = require('../support/builders');
const { eachCaseInTurn } = require('../support/cases');
const { command, inDeployment, placesIn, rolesOf, unwrapped } = require('../support/command');
const { temporaryFolder } = require('../support/folders');
const { asHook, asWorker, refusal } = require('../support/refusals');
const { testWithShared } = require('../support/shared');

const check = (byId, ...args) => command(['check', '--from', '-', ...args], { input: JSON.stringify(rolesOf(byId)) });

const REVISION = '3f2a9c41d07b'.repeat(4).slice(0, 40);
const PULL_REQUEST = 'repo:github.com/org/app:pull-request';

testWithShared('no scope of the production roles is cut', 'data/roles.json', async roles => {
  const scopes = new Set(roles.flatMap(role => role.scopes).map(scope => scope.replace(/\*+$/, '')));
  const { grant, lasting } = (await check({}, '--scope', 'x', '--json', ...[...scopes].filter(Boolean))).json.advice;
  assert.deepEqual([lasting, grant.length > 100], [grant, true]);
});

test('`lasting` is normalized, follows the exact grant, and is called wider', async () => {
  const scopes = ['a', 'b'].map(name => `queue:route:index.app.${REVISION}.${name}`);
  const { json } = await check({}, '--scope', 'x', ...scopes, '--json');
  assert.deepEqual([json.advice.grant, json.advice.lasting], [scopes, ['queue:route:index.app.*']]);
  assert.match(
    (await check({}, '--scope', 'x', ...scopes)).stdout,
    /The least to grant:\n( {2}queue:route:index.app.3f.*\n){2}[^]*This is wider.*\n {2}queue:route:index.app.\*\n/,
  );
});

test('it warns where a grant would go to strangers', async () => {
  const roles = {
    anonymous: [],
    [PULL_REQUEST]: ['assume:ci'],
    'repo:github.com/org/app:branch:main': ['assume:ci'],
    'hook-id:a/b': [`assume:${PULL_REQUEST}`],
    ci: [],
    'repo:github.com/org/web:pull-request': ['assume:project:web:*'],
    'project:web:ci': [],
    'repo:github.com/team/*': ['assume:own:<..>'],
    'own:*': [],
  };
  await eachCaseInTurn(
    [
      [PULL_REQUEST, true],
      ['hook-id:a/b', false],
      ['anonymous', true],
      ['ci', true],
      ['project:web:ci', true],
      ['own:app:pull-request', true],
      ['own:app:branch:main', false],
      ['repo:github.com/org/app:branch:main', false],
    ],
    async ([roleId, isOpen]) => {
      const run = (...args) => check(roles, '--role', roleId, 'a:b', ...args);
      const [{ json }, { stdout }] = await Promise.all([run('--json'), run()]);
      assert.deepEqual(
        [json.advice.grantTo[0].openToStrangers, /could use it/.test(unwrapped(stdout))],
        [isOpen, isOpen],
      );
    },
  );
  const { stdout } = await command(['why'], {
    input: asHook(PULL_REQUEST, refusal('static/taskcluster/hooks', 'a:b')),
  });
  assert.match(
    unwrapped(stdout),
    /The least to grant: a:b Add it to: role repo:.* runs anyone's pull requests, anyone could/,
  );
  const shared = await check(roles, '--role', 'ci', 'a:b');
  assert.match(
    unwrapped(shared.stdout),
    /Add it to: role ci This role is held by "repo:github.com\/org\/app:pull-request"/,
  );
  assert.doesNotMatch((await check(roles, '--role', 'repo:github.com/org/app:branch:main', 'a:b')).stdout, /anyone/i);
});

test('`grantTo` is the client or the exact role that was refused, and never a wider one', async t => {
  const roles = rolesOf({ anonymous: [], 'repo:github.com/org/*': ['assume:ci'], ci: [] });
  const cwd = temporaryFolder(t, { listing: { roles, clients: [{ clientId: 'bot', scopes: ['assume:ci'] }] } });
  const noCredentials =
    'This request requires Taskcluster credentials that satisfy the following scope expression:\n\na:b\n';
  await eachCaseInTurn(
    [
      [refusal('bot', 'a:b'), [], [{ clientId: 'bot' }], /Add it to: client bot $/],
      [refusal('temporary', 'a:b'), [], [], /cannot tell which/],
      [refusal('static/taskcluster/github', 'a:b'), [], [], /cannot tell which/],
      [refusal('github/1|', 'a:b'), [], [], /cannot tell which/],
      [refusal('github/1|octo', 'a:b'), [], [{ roleId: 'login-identity:github/1|octo' }], /as a new role/],
      [
        asHook(PULL_REQUEST, refusal('static/taskcluster/hooks', 'a:b')),
        [],
        [{ roleId: PULL_REQUEST }],
        /as a new role/,
      ],
      [asWorker('a:b', 'assume:ci'), [], [], /the task's scopes, and the role of whoever creates/],
      [
        asWorker('a:b', `assume:${PULL_REQUEST} and assume:ci`),
        [],
        [{ roleId: PULL_REQUEST }],
        /task's scopes.*anyone/,
      ],
      [noCredentials, [], [], /make the request with that client's credentials/],
      [refusal('bot', 'a:b'), ['--role', 'ci'], [{ roleId: 'ci' }], /Add it to: role ci This/],
      [refusal('bot', 'a:b'), ['--scope', 'assume:*'], [], /cannot tell which/],
    ],
    async ([input, holder, grantTo, said]) => {
      const why = (...args) => command(['why', '--from', 'listing', ...holder, ...args], { cwd, input });
      assert.deepEqual(placesIn((await why('--json')).json[0].advice), grantTo, input);
      assert.match(unwrapped((await why()).stdout), said);
    },
  );
});

test('the text always has the grant first, and a near scope only for a pool or a cache', async () => {
  const [own, other] = ['org', 'fork'].map(owner => `assume:repo:github.com/${owner}/app:pr-action:x`);
  const textFor = async (held, needed) => (await check({}, '--scope', held, needed)).stdout;
  assert.match(
    await textFor(own, other),
    /The least.*\n {2}assume:repo:github.com\/fork.*everything that its role has.*changed.*com\/org\/app/s,
  );
  assert.match(
    await textFor('queue:create-task:low:p/a', 'queue:create-task:low:p/b'),
    /nearest.*\n {2}queue:\S+p\/a\n/,
  );
  assert.doesNotMatch(await textFor('secrets:get:app/desktop.key', 'secrets:get:app/phone.key'), /\n.*desktop/);
  const { stdout } = await command(['why'], { input: asWorker('generic-worker:cache:b', 'generic-worker:cache:a') });
  assert.match(stdout, /nearest.*\n {2}generic-worker:cache:a\n/);
});

test('`enough` is an id that is in use, and a starred role is not offered without one', async t => {
  const roles = {
    'login-identity:*': ['auth:create-client:<..>/*', 'auth:reset-access-token:<..>/*'],
    'login-identity:github/1|root': ['auth:*'],
    'owner:*': ['auth:create-client:project/<..>/*'],
    team: ['assume:owner:app', 'assume:owner:web'],
  };
  const cwd = temporaryFolder(t, { listing: { roles: rolesOf(roles), clients: [{ clientId: 'bot', scopes: [] }] } });
  const run = (...args) =>
    command(['check', 'auth:create-client:project/app/ci', '--from', 'listing', ...args], { cwd });
  const { advice } = (await run('--client', 'bot', '--json')).json;
  assert.deepEqual(
    advice.roles.flatMap(({ enough }) => enough ?? []),
    ['assume:owner:app'],
  );
  const { stdout } = await run('--client', 'bot');
  assert.match(stdout, /assume:owner:app is enough/);
  assert.doesNotMatch(stdout, /login-identity:(\*|project)/);
  assert.doesNotMatch((await run('--role', 'owner:web')).stdout, /Roles that/);
  assert.match((await run('--role', 'owner:web', '--all')).stdout, /Roles that/);
});

test("no person's role is offered, and signing in is only for those without credentials", async t => {
  const people = Object.fromEntries(filler(9, 'login-identity:github/').map(id => [`${id}|name`, []]));
  const roles = { ...people, 'login-identity:github/0|name': ['queue:*'], 'login-identity:*': ['a:b'], anonymous: [] };
  const { advice } = (await check(roles, '--scope', 'x', 'a:b', '--json')).json;
  assert.deepEqual([advice.roles, advice.signIn], [[], null]);
  const cwd = temporaryFolder(t, { roles: rolesOf(roles) });
  const input = 'This request requires Taskcluster credentials that satisfy the following scope expression:\n\na:b\n';
  assert.match(
    (await command(['why', '--from', 'roles'], { cwd, input })).stdout,
    /Or just sign in: role login-identity:\* /,
  );
  const each = { 'login-identity:github/1|a': ['a:b'], 'login-identity:github/2|b': ['c:d'], 'log*': ['e:<..>'] };
  const needed = ['a:b', 'c:d', 'e:in-identity:github/1|a'];
  assert.doesNotMatch((await check(each, '--scope', 'x', ...needed, '--json')).stdout, /login-identity/);
});

test('a role that assumes an administrator is one, and each role says how much it brings', async () => {
  const roles = {
    'team-admin': ['a:b'],
    core: ['assume:team-admin'],
    teams: ['assume:team-*'],
    plain: ['a:b', 'held', 'c:d/*', 'e'],
  };
  const run = (...args) => check(roles, '--scope', 'held', 'a:b', '--all', ...args);
  assert.deepEqual(
    (await run('--json')).json.advice.roles.map(({ roleId, administrator }) => [roleId, administrator]),
    [
      ['plain', false],
      ['team-admin', true],
      ['core', true],
      ['teams', true],
    ],
  );
  assert.match(
    (await run()).stdout,
    /\n {2}plain brings 3 more scopes, with 1 wildcard\n {2}team-admin \(administrator\) brings 1 more scope\n/,
  );
});

test('the client "anonymous" is a request without credentials, unless the listing has it', async t => {
  const roles = rolesOf({ anonymous: [], 'login-identity:*': ['a:b'] });
  const listed = { roles, clients: [{ clientId: 'anonymous', scopes: [] }] };
  const cwd = temporaryFolder(t, { roles, unlisted: { roles, clients: [] }, listed });
  const why = (...args) => command(['why', ...args], { cwd, input: refusal('anonymous', 'a:b') });
  for (const from of [[], ['--from', 'roles'], ['--from', 'unlisted']]) {
    assert.match(
      (await why(...from)).stdout,
      /^A request without credentials was refused.*that client's\s+credentials/s,
    );
    const [{ origin, advice }] = (await why(...from, '--json')).json;
    assert.deepEqual([origin, advice.grantTo, advice.signIn], ['anonymous', [], from[0] ? 'login-identity:*' : null]);
  }
  assert.deepEqual(placesIn((await why('--from', 'listed', '--json')).json[0].advice), [{ clientId: 'anonymous' }]);
});

test('advice offers the narrower role, in place of a starred one that only takes it in', async t => {
  const run = inDeployment(t, { more: [{ roleId: 'team:*', scopes: ['other'] }] });
  const { json } = await run('check', '--scope', 'x', 'secrets:get:web/prod/a', '--json', '--from', 'more');
  assert.deepEqual(json.advice.roles.map(({ roleId }) => roleId).sort(), ['admin:*', 'root', 'team:web:deploy']);
});
