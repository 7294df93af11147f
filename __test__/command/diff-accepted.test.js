'use strict';

// `diff --accepted` and --update-accepted.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { filler } = require('../support/builders');
const { eachCaseInTurn } = require('../support/cases');
const { COMMAND, command, rolesOf, unwrapped } = require('../support/command');
const { fixture, temporaryFolder } = require('../support/folders');
const { needsTools } = require('../support/tools');

const PULL_REQUEST = 'repo:github.com/org/app:pull-request';
const GATE = ['diff', 'old', 'new', '--fail-on', 'strangers', '--accepted', 'ok'];
const POLICIES = ['--policies', 'policies', '--old-policies', 'policies'];

/** A folder in which `new` adds some roles to `old`. */
function change(t, added, files) {
  const old = { ci: ['key'], private: [] };
  const cwd = temporaryFolder(t, { old: rolesOf(old), new: rolesOf({ ...old, ...added }), ...files });
  return {
    cwd,
    gate: (...args) => command([...GATE, ...args], { cwd }),
    written: () => fs.readFileSync(path.join(cwd, 'ok'), 'utf8'),
  };
}

test('a gain is accepted by an entry that covers its id and satisfies it, and nothing is expanded', async t => {
  await eachCaseInTurn(
    [
      [{}, ['assume:ci', 'key']],
      [{ [PULL_REQUEST]: ['assume:ci'] }, ['key']],
      [{ [`${PULL_REQUEST}-untrusted`]: ['*'] }, ['assume:ci', 'key']],
      [{ 'repo:github.com/org/*': ['assume:*'], [PULL_REQUEST]: ['k*'] }, []],
    ],
    async ([accepted, left]) => {
      const { status, json } = await change(t, { [PULL_REQUEST]: ['assume:ci'] }, { ok: rolesOf(accepted) }).gate(
        '--json',
      );
      const gains = scopes => (scopes.length > 0 ? [{ roleId: PULL_REQUEST, onlyAs: null, scopes }] : []);
      assert.deepEqual(
        [status, json.unaccepted, json.strangerGains],
        [Number(left.length > 0), gains(left), gains(['assume:ci', 'key'])],
      );
    },
  );
});

test('the text has the verdict, the cause, who gains what, and what to do, in that order', async t => {
  const added = { [PULL_REQUEST]: ['assume:ci'], anonymous: ['known'], private: ['other'] };
  const { gate } = change(t, added, { ok: rolesOf({ anonymous: ['known'] }) });
  const { stdout } = await gate();
  assert.match(stdout, /Strangers gain 3 scopes: 1 accepted, and 2 not\./);
  assert.match(
    stdout,
    /^It fails.*\nThe edits that cause those gains:\n {2}role repo:\S* is added\n.*\+ key\n\n.* is accepted.*\n {2}role anonymous\n {4}\+ known\n\nIf these/s,
  );
  assert.doesNotMatch(stdout, /other|private/);
  assert.match((await gate('--all')).stdout, /\+ key.*\+ known.*\+ other/s);
});

test('an update writes the narrowest entries, after which the gate passes and a second changes nothing', async t => {
  const added = { 'repo:github.com/org/app:*': ['b', 'a'], 'login-identity:*': ['home:<..>/*'] };
  const { gate, written } = change(t, added, { policies: { '*': 'public_restricted' } });
  const policies = POLICIES;
  assert.equal((await gate(...policies, '--update-accepted')).status, 0);
  const expected = rolesOf({ 'login-identity:*': ['home:<..>/*'], [`${PULL_REQUEST}-untrusted`]: ['a', 'b'] });
  assert.equal(written(), `${JSON.stringify(expected, null, 2)}\n`);
  assert.equal((await gate(...policies)).status, 0);
  assert.equal((await gate(...policies, '--update-accepted')).status, 0);
  assert.deepEqual(JSON.parse(written()), expected);
  assert.equal((await gate()).status, 1);
});

test('the first stored formats are read whole, and an update keeps every entry and key', async t => {
  const files = { ok: fixture('stored/accepted-1.json'), policies: fixture('stored/policies-1.json') };
  const site = 'repo:github.com/org/site:pull-request';
  const added = {
    'repo:github.com/org/*': ['cache:<..>'],
    'repo:github.com/org/internal-a:*': ['key'],
    'repo:github.com/other/*': ['key'],
    [PULL_REQUEST]: ['key'],
    [site]: ['secrets:get:site/preview/a'],
  };
  assert.equal((await change(t, added, files).gate(...POLICIES)).status, 0);

  const { gate, written } = change(t, { ...added, [site]: ['new'] }, files);
  await gate(...POLICIES, '--update-accepted');
  assert.equal(written(), files.ok.replace('"secrets:', '"new",\n      "secrets:'));
});

test('with a mistake or a partial comparison, it exits with 2 and writes nothing', async t => {
  const single = id => JSON.stringify({ roleId: id, scopes: [] });
  await eachCaseInTurn(
    [
      [{ ok: '' }, /is empty/],
      [{ ok: '{}' }, /not an array/],
      [{ ok: '[{"roleID": "a", "scopes": []}]' }, /entry 0 has no valid roleId/],
      [{ ok: '[{"roleId": "a", "scopes": "*"}]' }, /entry "a" has no array of scopes/],
      [{ ok: '[{"roleId": "a", "scopes": [1]}]' }, /invalid scope 1/],
      [{ ok: '[{"roleId": "a", "scopes": [], "scopes": ["*"]}]' }, /"scopes" is given twice/],
      [{ ok: '[]', old: single('a') + single('b'), new: single('a') }, /only some of the roles/],
      [{ ok: '[]' }, /takes no list/, '--only-scopes', 'a,b'],
    ],
    async ([files, said, ...args]) => {
      const { gate, written } = change(t, { anonymous: ['a'] }, files);
      for (const { status, stderr } of [await gate(...args), await gate(...args, '--update-accepted')]) {
        assert.deepEqual([status, written()], [2, files.ok]);
        assert.match(unwrapped(stderr), said);
      }
    },
  );
  const { cwd } = change(t, {}, { ok: [] });
  await eachCaseInTurn(
    [
      [['--fail-on', 'strangers', '--accepted', 'absent'], /cannot read "absent"/],
      [['--fail-on', 'strangers', '--accepted', 'new'], /read as roles too/],
      [['--fail-on', 'strangers', '--update-accepted'], /needs --accepted/],
      [['--fail-on', 'gain', '--accepted', 'ok'], /only with --fail-on strangers/],
      [['--accepted', 'ok'], /only with --fail-on strangers/],
    ],
    async ([args, said]) => {
      const { status, stderr } = await command(['diff', 'old', 'new', ...args], { cwd });
      assert.equal(status, 2);
      assert.match(unwrapped(stderr), said);
    },
  );
});

test('a write that fails leaves the file as it was', needsTools('bash'), t => {
  const { cwd, written } = change(t, { anonymous: filler(500) }, { ok: '[]' });
  const args = ['-c', 'ulimit -f 1; exec "$@"', 'bash', COMMAND, ...GATE, '--update-accepted'];
  const { status, stderr } = spawnSync('bash', args, { cwd, encoding: 'utf8' });
  assert.deepEqual([status, written(), fs.readdirSync(cwd).sort()], [2, '[]', ['new', 'ok', 'old']]);
  assert.match(stderr, /cannot write "ok"/);
});
