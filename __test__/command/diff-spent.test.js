'use strict';

// An accepted scope is spent once the strangers whom its entry is for have it on the old side.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const { hookOn, rolesOf, unwrapped } = require('../support/command');
const { gateFor } = require('../support/gate');

const PULL_REQUEST = 'repo:github.com/org/app:pull-request';
const PRUNE = ['--accepted', 'ok', '--prune-accepted'];
const written = gate => JSON.parse(fs.readFileSync(`${gate.cwd}/ok`));

test('it counts the spent scopes, and prunes just those', async t => {
  const ok = rolesOf({ anonymous: ['had'], [PULL_REQUEST]: ['coming', 'had:too', 'pending'] });
  const old = { roles: { anonymous: ['had'], [PULL_REQUEST]: ['had:*'] } };
  const gate = gateFor(t, old, { roles: { [PULL_REQUEST]: ['coming', 'had:*'] } }, { ok });
  assert.match(unwrapped((await gate('--accepted', 'ok')).stdout), /already have 2 scopes.*--prune-accepted/);
  assert.deepEqual(written(gate), ok);
  const { status, json } = await gate(...PRUNE, '--json');
  assert.deepEqual([status, json.spent, written(gate)], [0, 2, rolesOf({ [PULL_REQUEST]: ['coming', 'pending'] })]);
  const again = await gate('--accepted', 'ok', '--json');
  assert.deepEqual([again.status, again.json.spent], [0, 0]);
});

test('a scope is spent only if all for whom the entry stands have it', async t => {
  const start = ['hooks:trigger-hook:a/sign'];
  const signer = { 'hook-id:a/sign': ['key'] };
  const ofHook = { roleId: 'hook-id:a/sign', startedBy: ['login-identity:<..>'], scopes: ['key'] };
  const ofAll = { roleId: 'repo:github.com/org/*', scopes: ['key'] };
  await eachCaseInTurn(
    [
      [{ roles: { 'repo:github.com/org/*': ['key'] } }, ofAll, true],
      [{ roles: { [PULL_REQUEST]: ['key'] } }, ofAll, false],
      [{ roles: { 'repo:github.com/org/*': ['key'] }, policies: { '*': 'collaborators' } }, ofAll, false],
      [{ roles: { ...signer, 'login-identity:*': start } }, ofHook, true],
      [{ roles: { ...signer, [PULL_REQUEST]: start } }, ofHook, false],
      [{ roles: signer }, ofHook, false],
    ],
    async ([old, entry, isSpent]) => {
      const gate = gateFor(t, old, {}, { ok: [entry] });
      assert.deepEqual([(await gate(...PRUNE)).status, written(gate)], [0, isSpent ? [] : [entry]]);
    },
  );
});

test('what an update writes is spent once the change is made', async t => {
  const old = { roles: { 'hook-id:a/sign': ['key'], [PULL_REQUEST]: ['own'] }, policies: { '*': 'collaborators' } };
  const change = {
    hooks: [hookOn('a/sign', 'taskcluster-github/v1/pull-request')],
    policies: { '*': 'collaborators', 'github.com/org/app': 'public' },
  };
  const gate = gateFor(t, old, change);
  await gate(...PRUNE, '--update-accepted');
  const ok = written(gate);
  assert.equal(ok.length, 2);
  const later = gateFor(t, { ...old, ...change }, {}, { ok });
  assert.deepEqual([(await later(...PRUNE)).status, written(later)], [0, []]);
});

test('nothing is pruned from a comparison that is not whole', async t => {
  const ok = rolesOf({ anonymous: ['had'] });
  const unreadable = { ...hookOn('a/sign'), bindings: 'all' };
  const gate = gateFor(
    t,
    { roles: { anonymous: ['had'] } },
    { roles: { 'hook-id:a/sign': ['key'] }, hooks: [unreadable] },
    { ok },
  );
  const { status, stderr } = await gate(...PRUNE);
  assert.deepEqual([status, written(gate)], [2, ok]);
  assert.match(stderr, /nothing was written/);
});
