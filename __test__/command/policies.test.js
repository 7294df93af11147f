'use strict';

// --policies and --old-policies.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const { command, rolesOf, unwrapped } = require('../support/command');
const { temporaryFolder } = require('../support/folders');
const { refusal } = require('../support/refusals');

const APP = 'github.com/org/app';
const TRUSTED = `repo:${APP}:pull-request`;
const UNTRUSTED = `${TRUSTED}-untrusted`;
const GATE = ['diff', 'old', 'new', '--fail-on', 'strangers', '--policies', 'policies'];

const run = (t, files, ...args) => command(args, { cwd: temporaryFolder(t, files) });

test('an exact key wins, then the longest prefix, and without a key both roles are open', async t => {
  const [old, changed] = [[], ['a']].map(scopes => rolesOf({ [TRUSTED]: scopes, [UNTRUSTED]: scopes }));
  await eachCaseInTurn(
    [
      [{ 'github.com/org/ap': 'collaborators' }, [TRUSTED, UNTRUSTED]],
      [{ [APP]: 'public', [`${APP}*`]: 'collaborators' }, [TRUSTED]],
      [{ 'github.com/org/*': 'public_restricted', '*': 'public' }, [UNTRUSTED]],
      [{ '*': 'public', 'github.com/*': 'collaborators' }, []],
      [{ [APP]: 'collaborators_quiet' }, []],
    ],
    async ([policies, open]) => {
      const { status, json } = await run(
        t,
        { old, new: changed, policies },
        ...GATE,
        '--old-policies',
        'policies',
        '--json',
      );
      assert.deepEqual([status, json.strangers], [Number(open.length > 0), open]);
    },
  );
});

test('opening a repository is a gain, and closing it is none', async t => {
  const roles = rolesOf({ [TRUSTED]: ['a', 'b'], [UNTRUSTED]: ['a'] });
  const change = (was, is, ...args) => {
    const files = { old: roles, new: roles, was: { [APP]: was }, policies: { [APP]: is } };
    return run(t, files, ...GATE, '--old-policies', 'was', ...args);
  };
  await eachCaseInTurn(
    [
      ['collaborators', 'public', ['a', 'b']],
      ['public_restricted', 'public', ['b']],
      ['public', 'public_restricted', []],
      ['public', 'collaborators', []],
    ],
    async ([was, is, gained]) => {
      const { status, json } = await change(was, is, '--json');
      assert.deepEqual([status, json.unaccepted.flatMap(one => one.scopes)], [Number(gained.length > 0), gained]);
    },
  );
  const { stdout } = await change('collaborators', 'public');
  assert.match(unwrapped(stdout), /the policy of github.com\/org\/app goes from collaborators to public/);
});

test('every command takes a starred role to be open if any repository under it is', async t => {
  const roleId = 'repo:github.com/org/*';
  const files = { roles: rolesOf({ [roleId]: ['assume:ci'], ci: ['key'] }), log: refusal('c', 'a:b') };
  const closed = { 'github.com/org/*': 'collaborators' };
  for (const args of [
    ['who', 'key'],
    ['check', '--role', 'ci', 'a:b'],
    ['why', 'log', '--role', roleId],
  ]) {
    const ask = policies => run(t, { ...files, policies }, ...args, '--from', 'roles', '--policies', 'policies');
    assert.match(unwrapped((await ask({})).stdout), /assumes that anyone can open.*--policies/, args[0]);
    assert.doesNotMatch((await ask(closed)).stdout, /stranger|anyone/i, args[0]);
    assert.match((await ask({ ...closed, [APP]: 'public' })).stdout, /stranger|anyone/i, args[0]);
  }
});

test('a mistake in the policies is exit 2, with the entry named', async t => {
  await eachCaseInTurn(
    [
      [{ [APP]: 'Public' }, /"github.com\/org\/app" has the policy "Public"/],
      [{ [APP]: null }, /"github.com\/org\/app" has the policy null/],
      [{ [`https://${APP}`]: 'public' }, /the key "https:/],
      [{ [`${APP}.git`]: 'public' }, /the key ".*\.git"/],
      [{ 'github.com/*/app': 'public' }, /the key "github.com\/\*\/app"/],
      [{ 'org/app': 'public' }, /the key "org\/app"/],
      ['{"*": "public", "\\u002a": "collaborators"}', /the key "\*" is given twice/],
      ['{} {}', /more than one JSON value/],
      [[], /not an object of policies/],
      ['', /is empty/],
      [{}, /cannot read "absent"/, '--old-policies', 'absent'],
    ],
    async ([policies, said, ...args]) => {
      const { status, stdout, stderr } = await run(t, { old: [], new: [], policies }, ...GATE, ...args);
      assert.deepEqual([status, stdout], [2, '']);
      assert.match(unwrapped(stderr), said);
    },
  );
});
