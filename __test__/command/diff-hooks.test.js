'use strict';

// What strangers and untrusted roles reach through sign-ins and hooks, in the gate, `who` and the advice.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const { command, rolesOf, unwrapped } = require('../support/command');
const { temporaryFolder } = require('../support/folders');

const PULL_REQUEST = 'repo:github.com/org/app:pull-request';
const GATE = ['diff', 'old', 'new', '--fail-on', 'strangers'];
const start = hook => `hooks:trigger-hook:${hook}`;

const withoutHooks = byId => ({ roles: rolesOf(byId), hooks: [] });

/** Runs commands beside the files `old`, with some roles, and `new`, with a change to them. */
function withChange(t, before, change, files) {
  const cwd = temporaryFolder(t, { old: withoutHooks(before), new: withoutHooks({ ...before, ...change }), ...files });
  return (...args) => command(args, { cwd });
}

test('a role that a parameter leads to is open only if someone can sign in under its name', async t => {
  await eachCaseInTurn(
    [
      ['own:github*', true],
      ['own:project/*', false],
    ],
    async ([roleId, isOpen]) => {
      const run = withChange(t, { 'login-identity:*': ['assume:own:<..>'], [roleId]: [] }, { [roleId]: ['key'] });
      const who = await run('who', 'key', '--from', 'new', '--json');
      const { advice } = (await run('check', 'key', '--scope', 'assume:anonymous', '--from', 'new', '--json')).json;
      assert.deepEqual(
        [(await run(...GATE)).status, who.json.strangers, advice?.signIn ?? null],
        isOpen ? [1, ['login-identity:*'], 'login-identity:*'] : [0, [], null],
      );
    },
  );
});

test('a hook that anyone can start is open in the gate, in who and in the advice', async t => {
  const run = withChange(t, { anonymous: [start('a/b')], 'hook-id:a/b': [] }, { 'hook-id:a/b': ['key'] }, { ok: [] });
  const { status, json } = await run(...GATE, '--json');
  assert.deepEqual([status, json.unaccepted], [1, [{ roleId: 'hook-id:a/b', onlyAs: null, scopes: ['key'] }]]);
  assert.deepEqual((await run('who', 'key', '--from', 'new', '--json')).json.strangers, ['hook-id:a/b']);
  assert.match(
    unwrapped((await run('check', 'key', '--role', 'hook-id:a/b', '--from', 'old')).stdout),
    /Strangers can start a hook that has this role.* anonymous starts hook-id:a\/b, with hooks:trigger-hook:a\/b/,
  );
  await run(...GATE, '--accepted', 'ok', '--update-accepted');
  assert.equal((await run(...GATE, '--accepted', 'ok')).status, 0);
});

test('the gate names the chain, and the other gates fail too', async t => {
  const before = { [PULL_REQUEST]: [], 'hook-id:a/cron': [start('a/sign')], 'hook-id:a/sign': ['signing:key'] };
  const run = withChange(t, before, { [PULL_REQUEST]: [start('a/cron')] });
  const { status, stdout } = await run(...GATE, '--only-scopes', 'signing:');
  assert.equal(status, 1);
  for (const part of [
    'role hook-id:a/sign + signing:key',
    `${PULL_REQUEST} starts hook-id:a/cron, with ${start('a/cron')}`,
    `hook-id:a/cron starts hook-id:a/sign, with ${start('a/sign')}`,
    `role ${PULL_REQUEST} adds 1 scope`,
  ]) {
    assert.ok(unwrapped(stdout).includes(part), part);
  }
  await eachCaseInTurn(['gain', 'change'], async gate =>
    assert.equal((await run('diff', 'old', 'new', '--fail-on', gate, '--only-scopes', 'signing:')).status, 1),
  );
});

test('through a hook only what is new is a gain, but holding it directly always is', async t => {
  const before = { anonymous: [start('a/*'), 'own'], 'hook-id:a/old': ['key'] };
  await eachCaseInTurn(
    [
      [{ 'hook-id:a/new': ['key', 'own'] }, 0],
      [{ 'hook-id:a/new': ['key', 'more'] }, 1],
      [{ anonymous: [...before.anonymous, 'key'] }, 1],
      [{ 'hook-id:b/closed': ['more'] }, 0],
    ],
    async ([change, expected]) => assert.equal((await withChange(t, before, change)(...GATE)).status, expected),
  );
});

test('a chain without end finishes, and does not pass', async t => {
  const endless = { anonymous: [start('a/x')], 'hook-id:a/*': [start('a/y<..>')] };
  const { status, json } = await withChange(t, endless, { other: ['key'] })(...GATE, '--json');
  assert.equal(status, 2);
  assert.match(json.unchecked.join(), /chains of more than 10 hooks/);
  // A wildcard takes in every later hook of the chain, so this one ends.
  const ending = withChange(t, { ...endless, anonymous: [start('a/*')] }, { other: ['key'] });
  assert.equal((await ending(...GATE)).status, 0);
});

test('an untrusted role counts as a stranger in every command, and is named for what it is', async t => {
  const before = { 'level-1': [start('a/try')], 'hook-id:a/try': [] };
  const run = withChange(t, before, { 'hook-id:a/try': ['key'] }, { ok: [] });
  const untrusted = ['--untrusted', 'level-1'];
  assert.equal((await run(...GATE)).status, 0);
  for (const args of [
    GATE,
    ['who', 'key', '--from', 'new'],
    ['check', 'key', '--role', 'hook-id:a/try', '--from', 'old'],
  ]) {
    const text = unwrapped((await run(...args, ...untrusted)).stdout);
    assert.match(text, /hoever holds assume:level-1.* level-1 starts hook-id:a\/try/, args[0]);
    assert.doesNotMatch(text, /anyone/i, args[0]);
    const misspelt = await run(...args, '--untrusted', 'level1');
    assert.deepEqual([misspelt.status, misspelt.stderr.includes('"level-1"')], [2, true], args[0]);
  }
  assert.equal((await run(...GATE, ...untrusted, '--accepted', 'ok')).status, 1);
  await run(...GATE, ...untrusted, '--accepted', 'ok', '--update-accepted');
  assert.equal((await run(...GATE, ...untrusted, '--accepted', 'ok')).status, 0);
});

test('an untrusted role may be one that the change adds, or that only a starred role matches', async t => {
  const run = withChange(t, { 'group:*': [] }, { 'group:*': ['key'], added: ['key'] });
  await eachCaseInTurn(['added', 'group:try'], async id =>
    assert.equal((await run(...GATE, '--untrusted', id)).status, 1),
  );
});

test('whoever assumes an administrator is one, in who and in the advice', async t => {
  const run = withChange(t, { ops: ['assume:project-admin:x'], 'project-admin:*': ['key'], me: [] }, {});
  const { holders } = (await run('who', 'key', '--from', 'old', '--json')).json;
  const { roles } = (await run('check', 'key', '--role', 'me', '--from', 'old', '--json')).json.advice;
  assert.deepEqual(
    [holders, roles].map(some => some.find(({ roleId }) => roleId === 'ops').administrator),
    [true, true],
  );
});
