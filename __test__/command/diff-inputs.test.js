'use strict';

// Policies, accepted entries, limits and scopes that could let a gain pass unseen.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const { command, rolesOf, unwrapped } = require('../support/command');
const { temporaryFolder } = require('../support/folders');

/** The gate for a change to some roles. Each of `files` is given to the option of its name. */
function gate(t, before, change, files = {}, ...args) {
  const cwd = temporaryFolder(t, { old: rolesOf(before), new: rolesOf({ ...before, ...change }), ...files });
  const options = Object.keys(files).flatMap(name => [`--${name}`, name]);
  const unchanged = files.policies ? ['--old-policies', 'policies'] : [];
  return command(['diff', 'old', 'new', '--fail-on', 'strangers', ...options, ...unchanged, ...args], { cwd });
}

const APP = 'repo:github.com/Org/App:pull-request';

test('the key of a policy ignores case, and of two spellings strangers get what either allows', async t => {
  await eachCaseInTurn(
    [
      [{ 'github.com/org/app': 'public' }, 1],
      [{ 'github.com/ORG/*': 'public' }, 1],
      [{ 'github.com/org/app': 'public', 'github.com/ORG/APP': 'public' }, 1],
      [{ 'github.com/org/app': 'collaborators', 'github.com/Org/App': 'public' }, 1],
      [{ 'github.com/org/app': 'public', 'github.com/Org/App': 'collaborators' }, 1],
      [{ 'github.com/org/app': 'collaborators_quiet', 'github.com/Org/App': 'collaborators' }, 0],
    ],
    async ([keys, expected]) => {
      const policies = { ...keys, '*': 'collaborators' };
      const { status, stderr } = await gate(t, { [APP]: [] }, { [APP]: ['key'] }, { policies });
      assert.deepEqual([status, stderr], [expected, '']);
    },
  );
});

test('a key that names no repository is exit 2 if it is one slip from one without a key, and else gets a warning', async t => {
  await eachCaseInTurn(
    [
      [{ 'github.com/org/ap': 'public' }, 2],
      [{ 'github.com/org/pap': 'public' }, 2],
      [{ 'github.com/org/apt': 'public' }, 2],
      [{ 'github.com/orgs/*': 'public' }, 2],
      [{ 'github.com/org/ap': 'public', 'github.com/org/app': 'collaborators' }, 0],
      [{ 'github.com/org/website': 'public' }, 0],
    ],
    async ([keys, expected]) => {
      const { status, stderr } = await gate(
        t,
        { [APP]: [] },
        { [APP]: ['key'] },
        { policies: { ...keys, '*': 'collaborators' } },
      );
      assert.deepEqual([status, stderr.includes(`"${Object.keys(keys)[0]}". Check the spelling`)], [expected, true]);
    },
  );
});

test('an accepted entry with onlyAs accepts for that id alone', async t => {
  const before = { 'repo:github.com/o/*': ['assume:ci:<..>'] };
  const files = {
    accepted: [{ roleId: 'repo:github.com/o/*', onlyAs: 'repo:github.com/o/a:pull-request', scopes: ['key'] }],
  };
  assert.equal((await gate(t, before, { 'ci:a:pull-request': ['key'] }, files)).status, 0);
  assert.equal((await gate(t, before, { 'ci:b:pull-request': ['key'] }, files)).status, 1);
  assert.equal((await gate(t, before, { 'ci:*': ['key'] }, files)).status, 1);
});

test('an onlyAs with <..> accepts for each id of that form, with the same text in its scopes', async t => {
  const roleId = 'repo:github.com/o/*';
  const before = { [roleId]: ['assume:ci:<..>'] };
  const after = { 'ci:app-*': ['cache:<..>'] };
  const statusWith = async (onlyAs, scope) => {
    const files = { accepted: [{ roleId, onlyAs, scopes: [scope] }], policies: { '*': 'public' } };
    return (await gate(t, before, after, files)).status;
  };
  assert.equal(await statusWith('repo:github.com/o/app-<..>:pull-request', 'cache:<..>:pull-request'), 0);
  assert.equal(await statusWith('repo:github.com/o/web-<..>:pull-request', 'cache:<..>:pull-request'), 1);
  assert.equal(await statusWith('repo:github.com/o/app-<..>:pull-request', 'cache:x<..>:pull-request'), 1);
});

test('a limit keeps the stronger scopes, and no weaker ones', async t => {
  await eachCaseInTurn(
    [
      ['queue:create-task:low:p/', 'queue:create-task:highest:p/*', 1],
      ['queue:create-task:low:p/', 'queue:create-task:highest:q/*', 0],
      ['queue:create-task:low:p/', 'queue:create-task:lowest:p/*', 0],
      ['auth:aws-s3:read-only:b/', 'auth:aws-s3:read-write:b/c', 1],
    ],
    async ([limit, scope, expected]) =>
      assert.equal(
        (await gate(t, { anonymous: [], owner: [`${limit}a`] }, { anonymous: [scope] }, {}, '--only-scopes', limit))
          .status,
        expected,
      ),
  );
});

test('an assume: scope with a replacement pattern cannot be checked, and lint warns of it', async t => {
  const before = { anonymous: [], 'p:*': ['secrets:get:<..>'] };
  await eachCaseInTurn(["$'*", '$`a', '$&', '$$'], async pattern => {
    const change = { anonymous: [`assume:p:${pattern}`] };
    const { status, stdout } = await gate(t, before, change, {}, '--only-scopes', 'secrets:get:app/');
    assert.equal(status, 2);
    assert.match(unwrapped(stdout), /Not checked:.* replacement patterns/);
    const input = JSON.stringify(rolesOf({ ...before, ...change }));
    const run = (...args) => command([...args, '--from', '-', '--json'], { input });
    assert.equal((await run('who', 'secrets:get:app/key', '--roles-only')).json.unchecked.length, 1);
    assert.deepEqual(
      (await run('lint')).json.map(({ rule }) => rule),
      ['replacement-pattern'],
    );
  });
  assert.equal((await gate(t, before, { other: ['assume:p:$a', "secrets:get:$'"] })).status, 0);
});

test('conflict markers and a trailing comma are named', async t => {
  const conflict = (open, a, b, close) => `${open}\n<<<<<<< HEAD\n${a}\n=======\n${b}\n>>>>>>> main\n${close}\n`;
  await eachCaseInTurn(
    [
      [
        { policies: conflict('{', '"a/b/c": "public"', '"a/b/d": "public"', '}') },
        /conflict.* line 2\b|line 2\b.*conflict/,
      ],
      [{ accepted: conflict('[\n', '{}', '{}', ']') }, /conflict.* line 3\b|line 3\b.*conflict/],
      [{ accepted: '[\n{"roleId": "a", "scopes": []},\n{"roleId": "b", "scopes": []},\n]\n' }, /"accepted".*malformed/],
      [{ policies: '{\n"a/b/c": "public",\n"a/b/d": "public",\n}\n' }, /"policies".*malformed/],
    ],
    async ([files, expected]) => {
      const { status, stderr } = await gate(t, { a: [] }, {}, files);
      assert.equal(status, 2);
      assert.match(stderr, expected);
    },
  );
});
