'use strict';

// Where the advice says that a grant should go, and the role that may have been meant.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const { command, placesIn, rolesOf, unwrapped } = require('../support/command');
const { temporaryFolder } = require('../support/folders');
const { asHook, refusal } = require('../support/refusals');
const { testWithShared } = require('../support/shared');

const APP = 'repo:github.com/example/app';

/** `why`, for a service that was refused `key` while it acted as a role. */
async function why(t, byId, roleId, ...args) {
  const input = asHook(roleId, refusal('static/taskcluster/hooks', 'key'));
  const cwd = temporaryFolder(t, { roles: rolesOf(byId) });
  const result = await command(['why', '--from', 'roles', ...args], { cwd, input });
  return args.includes('--json') ? result.json[0].advice : unwrapped(result.stdout);
}

test('a role that is one slip away, and has the scope, is named first, with all that it would bring', async t => {
  await eachCaseInTurn(
    [
      ['hook-id:project-app/nightly', 'hook-id:proj-app/nightly'],
      [`${APP}:branch:main`, 'repo:github.com/Example/App:branch:main'],
      [`${APP}:branch:main`, APP],
      [`${APP}:branch:main`, 'repo:github.com/Example/App:*', `${APP}:*`],
      [`${APP}:branch:main`, 'repo:github.com/Example/*', 'repo:github.com/example/*'],
    ],
    async ([refused, meant, renamed = refused]) => {
      const text = await why(t, { [meant]: ['key', 'assume:more'], more: ['a', 'b'] }, refused);
      const found = text.match(/likely cause.*?: role (\S+) .*has: (.*?)\. .*? role (\S+) (.*)The least to grant/);
      assert.deepEqual(found.slice(1, 4), [meant, '2 scopes, 4 once expanded', renamed]);
      assert.equal(/anyone could use it/.test(found[4]), renamed.endsWith('*'));
    },
  );
});

test('the role of a hook that is listed is in use, and is not to be renamed', async t => {
  const input = asHook('hook-id:staging/nightly', refusal('static/taskcluster/hooks', 'key'));
  const role = { kind: 'Role', roleId: 'hook-id:prod/nightly', scopes: ['key'] };
  for (const hookGroupId of ['prod', 'staging']) {
    const roles = { managed: ['.*'], resources: [role, { kind: 'Hook', hookGroupId, hookId: 'nightly' }] };
    const { stdout } = await command(['why', '--from', 'roles'], { cwd: temporaryFolder(t, { roles }), input });
    assert.equal(stdout.includes('likely cause'), hookGroupId === 'staging');
  }
});

test('no other role is taken to be meant', async t => {
  await eachCaseInTurn(
    [
      ['hook-id:app/nightly', { 'hook-id:other/nightly': ['other'] }],
      ['hook-id:app/nightly', { 'hook-id:other/nightly': ['key'], 'hook-id:app/nightly': [] }],
      ['hook-id:app/nightly', { 'hook-id:app/nightlies': ['key'], 'hook-id:other/*': ['key'] }],
      [`${APP}:branch:main`, { [`${APP}:branch:master`]: ['key'], [`${APP}s`]: ['key'] }],
    ],
    async ([refused, roles]) => assert.match(await why(t, roles, refused), /still not granted. The least to grant/),
  );
});

test('the wider place is the narrowest starred role of the same event, for any event', async t => {
  await eachCaseInTurn(
    [
      ['tag:v1.2', ['tag:*', 'tag:v*', 'tag:w*', '*'], 'tag:v*'],
      ['tag:v1.2', ['tag:*', 'tag:v2*'], 'tag:*'],
      ['pr-action:retry', ['pr-action:*', '*'], 'pr-action:*'],
      ['branch:dev', ['branch:*', 'b*'], 'branch:*'],
      ['tag:v1.2', ['tag:v2*', 'branch:*', '*'], null],
      ['pull-request', ['pull-request*', '*'], null],
    ],
    async ([refused, events, wider]) => {
      const roles = Object.fromEntries(events.map(event => [`${APP}:${event}`, []]));
      const text = await why(t, roles, `${APP}:${refused}`);
      assert.ok(text.includes(`Add it to: role ${APP}:${refused} (as a new role)`));
      assert.equal(
        text.match(/wider place.*? is: role (\S+) Every id/)?.[1],
        wider === null ? undefined : `${APP}:${wider}`,
      );
    },
  );
});

test("for all of a repository's events, the grant goes to a role that strangers cannot get", async t => {
  await eachCaseInTurn(
    [
      [['*', 'pull-request', 'branch:*', 'branch:dev', 'branch:main', 'tag:v1'], 'branch:main'],
      [['pull-request', 'tag:*'], 'tag:*'],
      [['pull-request', 'branch:open'], '*'],
      [[], '*'],
    ],
    async ([events, expected]) => {
      const scopesOf = event => (event === 'pull-request' ? [`assume:${APP}:branch:open`] : []);
      const roles = Object.fromEntries(events.map(event => [`${APP}:${event}`, scopesOf(event)]));
      assert.deepEqual(placesIn(await why(t, roles, `${APP}:*`, '--json')), [{ roleId: `${APP}:${expected}` }]);
      assert.equal(/anyone could use it/.test(await why(t, roles, `${APP}:*`)), expected === '*');
    },
  );
});

testWithShared('that holds when the GitHub service cancels tasks', 'data/roles.json', async (_, file) => {
  const paste = file.replace('roles.json', 'pastes/github-cancel.txt');
  const input = JSON.stringify(rolesOf({ [`${APP}:*`]: [], [`${APP}:branch:main`]: [] }));
  const { json } = await command(['why', paste, '--from', '-', '--json'], { input });
  assert.deepEqual(placesIn(json[0].advice), [{ roleId: `${APP}:branch:main` }]);
});

test("a person is offered groups first, and no repository's or hook's role", async t => {
  const cwd = temporaryFolder(t, {
    roles: rolesOf({
      'hook-id:app/cron': ['key'],
      [`${APP}:branch:main`]: ['key'],
      'project:app:wide': ['key', 'a', 'b', 'c'],
      'project:app:narrow': ['assume:hook-id:app/cron'],
      'github-team:example/app': ['assume:project:app:wide'],
    }),
  });
  const run = (...args) =>
    command(['why', '--from', 'roles', ...args], { cwd, input: refusal('github/1|octo', 'key') });
  for (const args of [[], ['--all']]) {
    assert.deepEqual((await run(...args)).stdout.match(/\S+ brings \d+/g), [
      'github-team:example/app brings 5',
      'project:app:narrow brings 2',
      'project:app:wide brings 4',
    ]);
  }
  assert.deepEqual(
    (await run('--json')).json[0].advice.roles.map(({ roleId }) => roleId),
    ['github-team:example/app', 'project:app:narrow', 'project:app:wide'],
  );
});

test('a pool is guessed only if its provisioner starts with the same word', async () => {
  await eachCaseInTurn(
    [
      ['built-in/*', false],
      ['others/win', false],
      ['other/linux', true],
      ['other-1/win', true],
    ],
    async ([held, isGuessed]) => {
      const [has, needs] = [held, 'other/win'].map(pool => `queue:create-task:highest:${pool}`);
      assert.equal(/nearest/.test((await command(['check', '--scope', has, needs])).stdout), isGuessed);
    },
  );
});
