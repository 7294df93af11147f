'use strict';

// What may have been shut counts as shut before, what may be open counts as open after, and an acceptance covers only
// what was reviewed.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const { command, hookOn, rolesOf, unwrapped } = require('../support/command');
const { fixture, temporaryFolder } = require('../support/folders');
const { gateFor } = require('../support/gate');

const APP = 'github.com/org/app';
const PULL_REQUEST = `repo:${APP}:pull-request`;
const [PULL_REQUESTS, RELEASES, PUSHES] = [
  'taskcluster-github/v1/pull-request',
  'taskcluster-github/v1/release',
  'hgpushes/v2',
];

const SIGNER = { 'hook-id:a/sign': ['key'] };
const bound = (exchange, more) => ({ ...hookOn('a/sign', exchange), ...more });

// prettier-ignore
const FAILING = {
  'a repository that had no policy': [{ roles: { [PULL_REQUEST]: ['key'] } }, { policies: { [APP]: 'public' } }, /may gain.*may have been shut/],
  'a branch that closes the repository': [{ roles: {}, policies: { [APP]: 'public' } }, { roles: { [PULL_REQUEST]: ['key'] }, policies: { [APP]: 'collaborators' } }, /may gain.*from public to collaborators/],
  'a schema that was left out': [{ roles: SIGNER, hooks: [bound(PULL_REQUESTS)] }, { hooks: [bound(PULL_REQUESTS, { triggerSchema: {} })] }, /newly lets in/],
  'a gain that a hook with a schema for no message had': [{ roles: { ...SIGNER, anonymous: ['hooks:trigger-hook:a/b'] }, hooks: [bound(PULL_REQUESTS, { triggerSchema: { type: 'array' } })] }, { roles: { 'hook-id:a/b': ['key'] } }, /Strangers gain 1/],
  'a gain of a hook that is updated without bindings': [{ roles: {}, hooks: [bound(PULL_REQUESTS)] }, { roles: SIGNER, hooks: [bound(null, { bindings: undefined })] }, /any pull request starts/],
  'a wider schema in such an update': [{ roles: SIGNER, hooks: [bound(PULL_REQUESTS)] }, { hooks: [bound(null, { bindings: undefined, triggerSchema: {} })] }, /newly lets in/],
  'a prefix in S3': [{ roles: { vault: ['auth:aws-s3:read-only:b/keys/a'] } }, { roles: { [PULL_REQUEST]: ['auth:aws-s3:read-write:b/k'] } }, /read-write:b\/k/, '--only-scopes', 'auth:aws-s3:read-only:b/keys/'],
  'a route to the index': [{ roles: { vault: ['index:insert-task:release.a'] } }, { roles: { [PULL_REQUEST]: ['queue:route:index.release.*'] } }, /route:index/, '--only-scopes', 'index:insert-task:release.'],
  'a first binding': [{ roles: SIGNER, hooks: [bound()] }, { hooks: [bound(PULL_REQUESTS)] }, /any pull request starts hook-id:a\/sign/],
  'another routing key': [{ roles: SIGNER, hooks: [bound(PULL_REQUESTS)] }, { hooks: [hookOn('a/sign', PULL_REQUESTS, 'a.#')] }, /newly lets in.*: \S+ a\.#.* A binding is named/],
  'another schema': [{ roles: SIGNER, hooks: [bound(RELEASES)] }, { hooks: [bound(RELEASES, { triggerSchema: { type: 'object' } })] }, /newly lets in/],
  "a hook on Taskcluster's exchange": [{ roles: {}, hooks: [bound(RELEASES)] }, { roles: SIGNER }, /may gain.*v1\/release/],
  "a hook on another system's exchange": [{ roles: { level: [] }, hooks: [bound(PUSHES)] }, { roles: SIGNER }, /may gain.*hgpushes/, '--untrusted', 'level'],
  'a gain that a bound hook had': [{ roles: { ...SIGNER, anonymous: ['hooks:trigger-hook:a/b'] }, hooks: [bound(RELEASES)] }, { roles: { 'hook-id:a/b': ['key'] } }, /Strangers gain 1/],
  'a gain that a hook with a narrow key had': [{ roles: { ...SIGNER, anonymous: ['hooks:trigger-hook:a/b'] }, hooks: [hookOn('a/sign', PULL_REQUESTS, 'a.#')] }, { roles: { 'hook-id:a/b': ['key'] } }, /Strangers gain 1/],
  "an organisation's name": [{ roles: { 'github-org-admin:*': ['assume:own:<..>'] } }, { roles: { 'own:deploy': ['key'] } }, /as github-org-admin:deploy/],
  "a team's organisation": [{ roles: { 'github-team:*': ['assume:own:<..>'] } }, { roles: { 'own:deploy/*': ['key'] } }, /as github-team:deploy\//],
  "a stranger's own repository": [{ roles: {}, policies: { '*': 'collaborators' } }, { roles: { 'repo:github.com/*': ['key'] } }, /Strangers gain 1/],
  'a branch of that': [{ roles: { 'repo:github.com/*': ['assume:ci:<..>'] }, policies: { '*': 'collaborators' } }, { roles: { 'ci:new/app:branch:main': ['key'] } }, /new\/app:branch:main/],
  ...Object.fromEntries(['queue:claim-work:a/b', 'queue:reclaim-task:a/0', 'auth:github-repo-token:a/b'].map(scope => [`${scope}, which hands over credentials`, [{ roles: { vault: ['secrets:a'] } }, { roles: { [PULL_REQUEST]: [scope] } }, new RegExp(scope), '--only-scopes', 'secrets:', '--only-holders', 'vault']])),
};

for (const [name, [old, change, said, ...args]] of Object.entries(FAILING)) {
  test(`it fails for ${name}, until that is accepted`, async t => {
    const gate = gateFor(t, old, change);
    const { status, stdout } = await gate(...args);
    assert.equal(status, 1);
    assert.match(unwrapped(stdout), said);
    assert.equal((await gate(...args, '--accepted', 'ok', '--update-accepted')).status, 0);
    assert.equal((await gate(...args, '--accepted', 'ok')).status, 0);
  });
}

const create = priority => `queue:create-task:${priority}:a/*`;
const schema = { type: 'object', required: ['a'] };

// prettier-ignore
const PASSING = {
  'no policy on either side': [{ roles: { [PULL_REQUEST]: ['key'] } }, { policies: { 'github.com/org/website': 'public' } }],
  'a new project that is shut from the start': [{ roles: {} }, { roles: { [PULL_REQUEST]: ['key'] }, policies: { [APP]: 'collaborators' } }],
  'closing a repository': [{ roles: { [PULL_REQUEST]: ['key'] } }, { policies: { [APP]: 'collaborators' } }],
  "a hook's description": [{ roles: SIGNER, hooks: [bound(PULL_REQUESTS, { triggerSchema: schema })] }, { hooks: [bound(PULL_REQUESTS, { triggerSchema: { required: ['a'], type: 'object' }, metadata: { description: 'new' } })] }],
  'an unbound hook': [{ roles: SIGNER, hooks: [bound(PULL_REQUESTS)] }, { hooks: [bound()] }],
  "another system's exchange, with no untrusted role": [{ roles: {}, hooks: [bound(PUSHES)] }, { roles: SIGNER }],
  'an organisation that a role spells out': [{ roles: { 'github-org-admin:*': ['assume:own:<..>'], 'github-team:Deploy/core': [] } }, { roles: { 'own:deploy': ['key'] } }],
  'a longer prefix in S3': [{ roles: { [PULL_REQUEST]: ['auth:aws-s3:read-write:b/a'] } }, { roles: { [PULL_REQUEST]: ['auth:aws-s3:read-only:b/a/b'] } }],
  'a gain that a hook for every pull request had': [{ roles: { ...SIGNER, anonymous: ['hooks:trigger-hook:a/b'] }, hooks: [bound(PULL_REQUESTS, { triggerSchema: {} })] }, { roles: { 'hook-id:a/b': ['key'] } }],
  'a lower priority': [{ roles: { [PULL_REQUEST]: [create('high')] } }, { roles: { [PULL_REQUEST]: [create('low')] } }],
  "GitHub's scope in anonymous": [{ roles: { anonymous: ['github:trigger-hook:a/sign'], [PULL_REQUEST]: [] } }, { roles: SIGNER }],
};

for (const [name, [old, change]] of Object.entries(PASSING)) {
  test(`it passes ${name}`, async t => {
    const { status, stdout } = await gateFor(t, old, change)();
    assert.equal(status, 0, stdout);
  });
}

test('an entry accepts for no one who is newly let in, unless it names them', async t => {
  const start = ['hooks:trigger-hook:a/sign'];
  const accepted = { 'repo:github.com/org/*': ['*'], 'hook-id:a/sign': ['key'], 'login-identity:*': start };
  const closed = { roles: { 'repo:github.com/org/*': ['key'] }, policies: { '*': 'collaborators' } };
  await eachCaseInTurn(
    [
      [{ roles: {} }, { roles: { [PULL_REQUEST]: ['key'] } }, 0],
      [{ roles: { anonymous: start } }, { roles: SIGNER }, 0],
      [closed, { policies: { ...closed.policies, 'github.com/org/vault': 'public' } }, 1],
      [closed, { policies: { ...closed.policies, 'github.com/org/*': 'public' } }, 1],
      [{ roles: SIGNER, hooks: [bound()] }, { hooks: [bound(PULL_REQUESTS)] }, 1],
      [{ roles: SIGNER }, { roles: { 'login-identity:*': start } }, 1],
    ],
    async ([old, change, expected]) => {
      assert.equal((await gateFor(t, old, change, { ok: rolesOf(accepted) })('--accepted', 'ok')).status, expected);
    },
  );
});

test('an entry that names someone lets no one else in later', async t => {
  const roles = { ...SIGNER, 'repo:github.com/org/*': ['own'] };
  const [shut, start] = [{ '*': 'collaborators' }, ['hooks:trigger-hook:a/sign']];
  const old = { roles, hooks: [bound()], policies: shut };
  const reviewed = {
    roles: { 'login-identity:*': start },
    hooks: [hookOn('a/sign', PULL_REQUESTS, 'a.#')],
    policies: { ...shut, 'github.com/org/*': 'public' },
  };
  const first = gateFor(t, old, reviewed);
  await first('--accepted', 'ok', '--update-accepted');
  const ok = fixture('stored/accepted-3.json');
  assert.equal(fs.readFileSync(`${first.cwd}/ok`, 'utf8'), ok);
  await eachCaseInTurn(
    [
      [reviewed, 0],
      [{ hooks: [bound(PULL_REQUESTS)] }, 1],
      [{ roles: { 'github-team:*': start } }, 1],
      [{ policies: { ...shut, 'github.com/org/vault': 'public' } }, 1],
    ],
    async ([change, expected]) =>
      assert.equal((await gateFor(t, old, change, { ok })('--accepted', 'ok')).status, expected),
  );

  // Version 2 accepts the same but for the opening, and an update keeps all that it has.
  const stored = fixture('stored/accepted-2.json');
  const second = gateFor(t, old, reviewed, { ok: stored });
  const { json } = await second('--accepted', 'ok', '--update-accepted', '--json');
  assert.deepEqual(
    json.unaccepted.map(({ roleId }) => roleId),
    ['repo:github.com/org/*'],
  );
  assert.deepEqual(JSON.parse(fs.readFileSync(`${second.cwd}/ok`)), [...JSON.parse(stored), JSON.parse(ok).at(-1)]);
});

test('neither an accepted doubt nor an entry from an open time accepts opening a repository', async t => {
  const [without, withKey] = [{ [PULL_REQUEST]: [] }, { [PULL_REQUEST]: ['key'] }];
  const [open, shut] = [{ [APP]: 'public' }, { [APP]: 'collaborators' }];
  await eachCaseInTurn(
    [
      [{}, {}],
      [open, shut],
    ],
    async ([whenAccepted, beforeOpening]) => {
      const first = gateFor(t, { roles: without, policies: whenAccepted }, { roles: withKey });
      await first('--accepted', 'ok', '--update-accepted');
      const ok = fs.readFileSync(`${first.cwd}/ok`, 'utf8');
      assert.deepEqual(JSON.parse(ok), rolesOf(withKey));
      const opening = gateFor(t, { roles: withKey, policies: beforeOpening }, { policies: open }, { ok });
      const statusOf = async (...args) => (await opening('--accepted', 'ok', ...args)).status;
      assert.deepEqual([await statusOf(), await statusOf('--update-accepted'), await statusOf()], [1, 0, 0]);
    },
  );
});

test('a limit that only a wildcard covers may be mistyped, and the wildcard that it names will do', async t => {
  const roles = rolesOf({ admin: ['s:*'], release: ['s:release/*'] });
  const cwd = temporaryFolder(t, { roles: { roles, clients: [{ clientId: 'root', scopes: ['*'] }] } });
  const limitedTo = prefix =>
    command(['diff', 'roles', 'roles', '--fail-on', 'strangers', '--only-scopes', prefix], { cwd });
  const { status, stderr } = await limitedTo('s:release/key');
  assert.equal(status, 2);
  assert.match(stderr, /give the wildcard that grants it, "s:release\/\*"/);
  assert.equal((await limitedTo('s:release/*')).status, 0);
  assert.doesNotMatch((await limitedTo('other')).stderr, /wildcard/);
});

test('who marks a hook that only may be open, and does not say that strangers have it', async t => {
  const { cwd } = gateFor(t, { roles: SIGNER, hooks: [bound(RELEASES)] }, {});
  const who = (...args) => command(['who', 'key', '--from', 'old', ...args], { cwd });
  const { json } = await who('--json');
  assert.deepEqual([json.strangers, json.mayBeOpen.map(({ roleId }) => roleId)], [[], ['hook-id:a/sign']]);
  assert.match(unwrapped((await who()).stdout), /may be open to strangers: role hook-id:a\/sign .*v1\/release/);
});
