'use strict';

// What was found stands, and "none" needs everything that could have changed the answer.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { gzipSync } = require('node:zlib');
const { eachCaseInTurn } = require('../support/cases');
const { DEPLOYMENT, FROM, ROLES, command, rolesOf, serve, withUnlistedClients } = require('../support/command');
const { temporaryFolder } = require('../support/folders');
const { refusal } = require('../support/refusals');

const TASK = { taskQueueId: 'web/linux' };
const ONE = ['--from', 'one'];

test('each command goes by the one rule, and prints a gap only if it could change the answer', async t => {
  const { url } = await withUnlistedClients(t);
  const cwd = temporaryFolder(t, {
    ...DEPLOYMENT,
    one: { roleId: 'a', scopes: ['key:a'] },
    more: { roleId: 'a', scopes: ['key:a', 'key:b'] },
    policies: {},
    granted: refusal('web/bot', 'docs:read'),
    refused: refusal('web/bot', 'key:b'),
    inactive: refusal('web/old', 'docs:read'),
    task: TASK,
    template: { ...TASK, payload: { mounts: { $eval: 'mounts' } } },
    'pages/1': { roles: ROLES, continuationToken: 'next' },
    'pages/2': { roles: [] },
    anonymous: rolesOf({ anonymous: ['github:trigger-hook:a/b'], 'repo:github.com/o/a:*': [] }),
  });
  const gate = ['--fail-on', 'strangers'];
  await eachCaseInTurn(
    [
      [['check', '--role', 'a', 'key:a', ...ONE], 0, false],
      [['check', '--role', 'a', 'key:b', ...ONE], 2, true],
      [['check', '--role', 'root', 'key:b', ...FROM], 1, false],
      [['check', '--role', 'root', 'key:b', '--from', 'pages'], 2, true],
      [['check', '--client', 'web/old', 'docs:read', ...FROM], 1, false],
      [['check', '--role', 'repo:github.com/o/a:tag:v1', 'github:trigger-hook:a/b', '--from', 'anonymous'], 1, false],
      [['check', '--task', 'task', '--scope', '*', ...ONE], 0, false],
      [['check', '--task', 'task', '--role', 'a', ...ONE], 2, true],
      [['check', '--task', 'task', '--client', 'web/old', '--scope', '*', ...FROM], 1, false],
      [['check', '--task', 'template', '--scope', '*'], 2, true],
      [['check', '--task', 'template', '--role', 'anonymous', ...FROM], 1, true],
      [['why', 'granted', ...FROM], 0, false],
      [['why', 'inactive', ...FROM], 1, false],
      [['why', 'refused', '--role', 'a', ...ONE], 1, true],
      [['why', 'refused', '--from', 'absent'], 2, true],
      [['who', 'key:a', ...ONE], 0, true],
      [['who', 'key:b', ...ONE, '--roles-only'], 2, true],
      [['diff', 'one', 'more'], 1, true],
      [['diff', 'one', 'more', ...gate], 2, true],
      [['diff', 'more', '--root-url', url, ...gate], 0, false],
      [['diff', 'more', '--root-url', url, ...gate, '--policies', 'policies'], 2, true],
      [['diff', 'roles.json', 'roles.json', '--policies', 'policies'], 0, false],
    ],
    async ([args, expected, hasGap]) => {
      const { status, json } = await command([...args, '--json'], { cwd });
      assert.deepEqual([status, [json].flat()[0].unchecked.length > 0], [expected, hasGap]);
    },
  );
  await eachCaseInTurn([['one'], ['one', '--root-url', url]], async args => {
    assert.equal((await command(['lint', ...args], { cwd })).status, 0);
  });
});

test('a disabled client that has the scopes is called refused', async t => {
  const cwd = temporaryFolder(t, { ...DEPLOYMENT, log: refusal('web/old', 'docs:read') });
  await eachCaseInTurn(
    [
      ['why', 'log'],
      ['check', '--client', 'web/old', 'docs:read'],
    ],
    async args => {
      const { stdout } = await command([...args, ...FROM], { cwd });
      assert.match(stdout, /has the scopes, but .*disabled/);
    },
  );
});

test('every input has the same limit', async t => {
  const over = Buffer.alloc(128e6 + 1, ' ');
  const cwd = temporaryFolder(t);
  fs.writeFileSync(`${cwd}/file`, over);
  const { url } = await serve(t, (_, response) => response.end(over));
  await eachCaseInTurn(
    [[['why'], over], [['why'], gzipSync(over, { level: 1 })], [['lint', 'file']], [['lint', '--root-url', url]]],
    async ([args, input]) => {
      const { status, stderr } = await command(args, { cwd, input });
      assert.deepEqual([status, stderr.includes('over the limit of 128 MB')], [2, true]);
    },
  );
});

test('a log with millions of lines that end in CRLF is read in a small heap', async () => {
  const input = 'ok\r\n'.repeat(5e6) + refusal('c', 'a:b');
  const { status, json } = await command(['why', '--json'], {
    input,
    env: { NODE_OPTIONS: '--max-old-space-size=150' },
  });
  assert.deepEqual([status, json[0].missing], [1, 'a:b']);
});
