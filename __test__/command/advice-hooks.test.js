'use strict';

// What the advice says of a grant that starts a hook.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const { command, rolesOf, unwrapped } = require('../support/command');
const { temporaryFolder } = require('../support/folders');
const { refusal } = require('../support/refusals');

const PULL_REQUEST = 'repo:github.com/example/app:pull-request';
const START = 'hooks:trigger-hook:shared/build';
const SECRET = 'secrets:get:release';
const ROLES = {
  [PULL_REQUEST]: ['own'],
  'hook-id:shared/build': [SECRET, 'own'],
  'hook-id:shared/cron': [START],
  'hook-id:shared/in-tree-action/abcdef0000': [SECRET],
  builders: [START, 'key'],
};

const check = (byId, ...args) =>
  command(['check', '--from', '-', ...args], { input: JSON.stringify({ roles: rolesOf(byId), hooks: [] }) });

test('it says what the holder would newly reach, wherever a grant starts a hook', async () => {
  await eachCaseInTurn(
    [
      START,
      'hooks:trigger-hook:shared/cron',
      'hooks:trigger-hook:shared/b*',
      'github:trigger-hook:shared/build',
      'assume:builders',
      'hooks:trigger-hook:shared/in-tree-action/0123456789',
    ],
    async scope => {
      const { stdout } = await check(ROLES, '--role', PULL_REQUEST, scope);
      assert.match(unwrapped(stdout), new RegExp(`would newly reach:.* ${SECRET} `));
      assert.doesNotMatch(stdout, / own\n/);
    },
  );
  const { json } = await check(ROLES, '--role', PULL_REQUEST, START, '--json');
  assert.deepEqual(json.advice.reaches, [{ roleId: 'hook-id:shared/build', scopes: [SECRET] }]);
  assert.match(
    (await check(ROLES, '--role', PULL_REQUEST, 'key', '--all')).stdout,
    /builders .* reaches 1 through hooks/,
  );
  assert.match(
    unwrapped((await command(['check', '--scope', 'a', START])).stdout),
    /starts a hook, and so reaches all/,
  );
});

test('joined advice says what the wider grant reaches, whichever refusal it is for', async t => {
  const log = ['a:b', 'hooks:trigger-hook:shared/in-tree-action/0123456789'].map(one => refusal('bot', one)).join('');
  const cwd = temporaryFolder(t, { log, roles: { roles: rolesOf(ROLES), clients: [{ clientId: 'bot', scopes: [] }] } });
  const { stdout } = await command(['why', 'log', '--from', 'roles'], { cwd });
  assert.match(unwrapped(stdout), new RegExp(`refused 2 times.* This is wider.* would newly reach:.* ${SECRET}`));
});

test("it says to replace the older scope with GitHub's", async () => {
  const run = (held, ...args) =>
    check({ ...ROLES, [PULL_REQUEST]: held }, '--role', PULL_REQUEST, 'github:trigger-hook:shared/build', ...args);
  const { stdout } = await run([START]);
  assert.match(unwrapped(stdout), new RegExp(`Replace this older scope with it, in role ${PULL_REQUEST}: ${START} `));
  assert.doesNotMatch(stdout, /newly reach/);
  assert.deepEqual((await run(['assume:builders'], '--json')).json.advice.replaces, [
    { scope: START, roleId: 'builders' },
  ]);
  assert.deepEqual((await run(['hooks:*'], '--json')).json.advice.replaces, []);
});
