'use strict';

// The advice that `why` and `check` share.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { test } = require('node:test');
const { filler } = require('../support/builders');
const { eachCase, eachCaseInTurn } = require('../support/cases');
const { command, inDeployment, placesIn, rolesOf, unwrapped } = require('../support/command');
const { PACKAGE, temporaryFolder } = require('../support/folders');
const { asHook, asWorker, refusal } = require('../support/refusals');
const { testWithShared } = require('../support/shared');
const { needsTools } = require('../support/tools');

const { closestScope } = require(`${PACKAGE}/cli/answers/advice/closest`);
const { lastingScope } = require(`${PACKAGE}/cli/answers/advice/lasting`);
const { leastScopes } = require(`${PACKAGE}/cli/answers/advice/least`);
const { commandLine } = require(`${PACKAGE}/cli/common/messages`);

const check = (byId, ...args) => command(['check', '--from', '-', ...args], { input: JSON.stringify(rolesOf(byId)) });

const TASK_ID = 'Ab3dEf6hQ1jKlMn0pQrStg';
const REVISION = '3f2a9c41d07b'.repeat(4).slice(0, 40);
const PULL_REQUEST = 'repo:github.com/org/app:pull-request';

test('a lasting grant is cut before the first revision, hash, date or task id', () => {
  eachCase(
    [
      ['queue:route:tc-treeherder.v2.app.', `${REVISION}.0`],
      ['queue:route:index.app.revision.', '3f2a9c4.build'],
      ['hooks:trigger-hook:project-app/in-tree-action-1-generic/', '0123456789'],
      ['queue:route:index.app.cache.level-3.image.pushdate.', '2026.01.05.20260105100000'],
      ['queue:route:index.app.nightly.', `20260105100000.${REVISION}`],
      ['index:insert-task:app.revision.', REVISION],
      ['queue:cancel-task-group:app-ci/', TASK_ID],
    ],
    ([stem, rest]) => {
      assert.equal(lastingScope(stem + rest), `${stem}*`);
    },
  );
});

test('only routes, index paths, action hooks and task ids are cut, and never to a whole action', () => {
  eachCase(
    [
      'secrets:get:app/2026-01-05/key',
      'assume:repo:github.com/org/app:branch:2026-01-05-fix',
      `docker-worker:cache:app-level-1-checkouts-v3-${REVISION.slice(0, 20)}`,
      `queue:get-artifact:private/${TASK_ID}/key`,
      `queue:create-task:low:app/${REVISION.slice(0, 20)}`,
      'hooks:trigger-hook:project-app/2026-01-05-release',
      `queue:route:notify.email.${REVISION}@example.com.on-any`,
      `queue:route:index.${REVISION}.a`,
      `queue:route:index.project.${REVISION}.a`,
      `index:insert-task:project.${REVISION}.a`,
      `queue:rerun-task:-/${TASK_ID}/${TASK_ID}`,
      `queue:claim-task:${TASK_ID}/0`,
      `queue:route:${REVISION}.a`,
      `auth:aws-s3:read-write:${REVISION}/a`,
      'queue:create-task:low:proj-app/win2012r2-64-2004',
      'secrets:get:project/app/ed25519',
      'assume:login-identity:github/1234567890|octo',
      'auth:aws-role:692406183521/deploy',
      'queue:route:index.app.v2.facade.decade',
    ],
    scope => {
      assert.equal(lastingScope(scope), scope);
    },
  );
});

testWithShared('no scope of the production roles is cut', 'data/roles.json', roles => {
  const scopes = roles.flatMap(role => role.scopes);
  assert.deepEqual(
    scopes.filter(scope => lastingScope(scope) !== scope),
    [],
  );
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

test('`instead` is only a lower priority on the same queue, or the role of its own repository', () => {
  const action = owner => `assume:repo:github.com/${owner}/app:pr-action:x`;
  const create = (priority, pool) => `queue:create-task:${priority}:${pool}`;
  for (const [held, needed, instead] of [
    [[action('org')], action('fork'), action('org')],
    [[action('org'), action('other')], action('fork'), undefined],
    [['assume:repo:github.com/org/app:branch:main'], 'assume:repo:github.com/org/app:branch:next', undefined],
    [[create('lowest', '*'), create('low', 'web/*')], create('high', 'web/linux'), create('low', 'web/linux')],
    [[create('high', 'web/linux')], create('high', 'web/windows'), undefined],
    [['secrets:get:app/desktop.key'], 'secrets:get:app/phone.key', undefined],
    [['queue:route:index.app.level-1.*'], 'queue:route:index.app.level-3.a.b', undefined],
    [['queue:scheduler-id:a'], 'queue:scheduler-id:b', undefined],
  ]) {
    assert.equal(closestScope(held, needed).instead, instead, needed);
  }
});

test('`closest` is for the same action, and agrees for longest', () => {
  const pools = ['high:p/win10-old', 'low:p/win11-a1', 'project:p/win11-a2x'].map(rest => `queue:create-task:${rest}`);
  const asUser = pool => `generic-worker:run-task-as-current-user:${pool}`;
  for (const [held, needed, scope] of [
    [pools, 'queue:create-task:high:p/win11-a2', pools[1]],
    [[asUser('p/win10-old'), asUser('p/win11-a1')], asUser('p/win11-a2'), asUser('p/win11-a1')],
    [['generic-worker:loopback-audio:p/a'], asUser('p/a'), undefined],
    [['docker-worker:capability:device:kvm:p/a'], 'docker-worker:capability:device:loopbackAudio:p/a', undefined],
    [['docker-worker:capability:privileged'], 'docker-worker:capability:disableSeccomp', undefined],
    [['secrets:set:a/b'], 'secrets:get:a/b', undefined],
  ]) {
    assert.equal(closestScope(held, needed)?.scope, scope, needed);
  }
  const { has, needs } = closestScope(['secrets:get:app/ci/*'], 'secrets:get:app/release/key');
  assert.deepEqual({ has, needs }, { has: '…/ci/…', needs: '…/release/…' });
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

test('a command that is printed gives a shell the very words', needsTools('sh'), () => {
  const words = ['private/a;date;$(id).log', "it's", '`id`', 'a b', '*', '~', '"', '\\', '!a', ''];
  const { stdout } = spawnSync('sh', ['-c', commandLine('printf', '%s\\n', ...words)], { encoding: 'utf8' });
  assert.equal(stdout, `${words.join('\n')}\n`);
});

test('advice offers the narrower role, in place of a starred one that only takes it in', async t => {
  const run = inDeployment(t, { more: [{ roleId: 'team:*', scopes: ['other'] }] });
  const { json } = await run('check', '--scope', 'x', 'secrets:get:web/prod/a', '--json', '--from', 'more');
  assert.deepEqual(json.advice.roles.map(({ roleId }) => roleId).sort(), ['admin:*', 'root', 'team:web:deploy']);
});

test('the least to grant is the first choice of each route, in any order', () => {
  const long = 'a-project-with-a-name-that-is-longer-than-any-task-and-its-group';
  const legacy = verb => [`queue:${verb}-task`, `assume:scheduler-id:${long}/g`];
  const routes = [
    ['very-low', 'low', 'medium', 'very-high', 'highest'].map(priority => `queue:create-task:${priority}:a/b`),
    ['low', 'high', 'highest'].map(priority => `queue:other:${priority}`),
    ...['aws-s3', 'azure-table', 'azure-container', 'other'].map(store =>
      ['read-only', 'read-write'].map(level => `auth:${store}:${level}:a/b`),
    ),
    ...['schedule', 'rerun', 'cancel'].flatMap(verb =>
      // A holder that has one of the legacy pair is missing only the other.
      [{ AllOf: legacy(verb) }, ...legacy(verb)].map(rest => [
        `queue:${verb}-task:s/g/t`,
        `queue:${verb}-task-in-project:${long}`,
        rest,
      ]),
    ),
    ['queue:change-task-priority:t', `queue:change-task-priority-in-queue:${long}`],
  ];
  eachCase(routes, choices => {
    eachCase(
      choices.flatMap((_, i) => [choices, choices.toReversed()].map(all => [...all.slice(i), ...all.slice(0, i)])),
      AnyOf => {
        assert.deepEqual(leastScopes({ AnyOf }), [choices[0]]);
      },
    );
  });
});
