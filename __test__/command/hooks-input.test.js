'use strict';

// Where hooks come from, and what follows when they cannot be read.

const assert = require('node:assert/strict');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const { NOT_FOUND, command, hookOn, rolesOf, serve, unwrapped } = require('../support/command');
const { temporaryFolder } = require('../support/folders');

const [BOUND, UNBOUND] = [hookOn('a/sign/now', 'taskcluster-github/v1/pull-request'), hookOn('a/sign/now')];
const OTHER = hookOn('b/other');
const [WITHOUT, WITH] = [[], ['key']].map(scopes =>
  rolesOf({ 'hook-id:a/sign/now': scopes, 'hook-id:b/other': ['more'] }),
);
const GATE = ['diff', 'old', 'new', '--fail-on', 'strangers'];

const generated = (roles, ...hooks) => ({
  managed: ['.*'],
  resources: [...roles.map(role => ({ kind: 'Role', ...role })), ...hooks.map(hook => ({ kind: 'Hook', ...hook }))],
});
const history = (top, roles, ...hooks) =>
  Object.fromEntries([
    ...roles.map((role, i) => [`${top}/Roles/${i}`, role]),
    ...hooks.map((hook, i) => [`${top}/Hooks/a/${i}`, hook]),
  ]);

test('hooks are read in every shape that roles are', async t => {
  await eachCaseInTurn(
    [
      { from: generated(WITH, BOUND) },
      history('from', WITH, BOUND, '```json\n' + JSON.stringify(OTHER) + '\n```'),
      { 'from/roles.json': WITH, 'from/hooks.json': { hooks: [BOUND] } },
      { 'from/roles.json': WITH, 'from/hook.json': BOUND },
      { from: [...WITH, BOUND, { ...BOUND, metadata: { description: 'The same again.' } }] },
    ],
    async files => {
      const { json } = await command(['who', 'key', '--from', 'from', '--roles-only', '--json'], {
        cwd: temporaryFolder(t, files),
      });
      assert.deepEqual([json.strangers, json.unchecked], [['hook-id:a/sign/now'], []]);
    },
  );
});

test('a hook that is not known is exit 2 if it could matter, and --roles-only waives only those not given', async t => {
  const saved = (roles, hooks) => ({ 'old/roles.json': roles, 'old/hooks.json': { hooks } });
  await eachCaseInTurn(
    [
      [{ old: WITHOUT, new: WITH }, 2, 0],
      [{ old: WITH, new: WITH }, 0, 0],
      [{ old: WITH, new: generated(WITH, BOUND) }, 2, 0],
      [{ old: WITHOUT, new: generated(WITH, UNBOUND) }, 0, 0],
      [{ ...saved(WITHOUT, [UNBOUND]), new: WITH }, 0, 0],
      [{ ...saved(WITHOUT, [OTHER]), new: WITH }, 2, 0],
      [{ ...saved(WITHOUT, [BOUND]), new: WITH }, 1, 1],
      [{ ...history('old', WITH, UNBOUND), ...history('new', WITH) }, 2, 0],
      [{ ...history('old', WITH, '{"hookGroupId": '), new: generated(WITH, BOUND) }, 2, 2],
      [{ ...history('old', WITH, '{"hookGroupId": '), new: generated(WITH, UNBOUND) }, 0, 0],
      [{ ...history('old', WITH, BOUND, UNBOUND), new: generated(WITH, BOUND) }, 2, 2],
      [{ ...history('old', WITH, UNBOUND), new: generated(WITH, BOUND, UNBOUND) }, 2, 2],
      [{ ...history('old', WITH, UNBOUND), new: generated(WITH, { ...BOUND, bindings: [7] }) }, 2, 2],
      [{ ...history('old', WITHOUT, UNBOUND), new: generated(WITHOUT, { ...BOUND, bindings: [7] }) }, 0, 0],
    ],
    async ([files, usual, waived]) => {
      const cwd = temporaryFolder(t, files);
      const results = await Promise.all([[], ['--roles-only']].map(args => command([...GATE, ...args], { cwd })));
      assert.deepEqual(
        results.map(({ status }) => status),
        [usual, waived],
      );
      assert.equal(/as far as|Not checked:.* hook "a\/sign\/now"/.test(unwrapped(results[0].stdout)), usual === 2);
    },
  );
});

test('a hook that the service would refuse is exit 2 if it could matter, and the field is named', async t => {
  const { bindings, ...unbound } = BOUND;
  await eachCaseInTurn(
    [
      [{ ...BOUND, hookId: 'sign/now ' }, /hookId "sign\/now "/],
      [{ ...BOUND, hookGroupId: 'a b' }, /hookGroupId "a b"/],
      [{ ...unbound, Bindings: bindings }, /"Bindings"/],
      [{ ...BOUND, bindings: null }, /bindings are not a list/],
      [{ ...BOUND, triggerschema: {} }, /"triggerschema"/],
      [{ ...BOUND, triggerSchema: '{}' }, /triggerSchema is not an object/],
      [{ ...BOUND, bindings: [{ ...bindings[0], routingKeyPattern: 7 }] }, /routingKeyPattern/],
      [{ ...BOUND, bindings: [{ ...bindings[0], routingKey: 'a' }] }, /"routingKey"/],
    ],
    async ([hook, field]) => {
      const cwd = temporaryFolder(t, { old: generated(WITH, UNBOUND), new: generated(WITH, hook) });
      const { status, stdout } = await command(GATE, { cwd });
      assert.equal(status, 2);
      assert.match(unwrapped(stdout), field);
    },
  );
});

/** A deployment with these roles and hooks, or one whose hooks service answers with `status`. */
const deployment = (t, roles, hooks, status = 200) =>
  serve(t, ({ url }, response) => {
    const [path, group] = url.match(/^\/api\/hooks\/v1\/hooks(?:\/(.+))?$/) ?? [];
    const ofGroup = hooks.filter(hook => hook.hookGroupId === group);
    const body = group
      ? { hooks: ofGroup }
      : path
        ? { groups: hooks.map(hook => hook.hookGroupId) }
        : { roles, clients: [] };
    const isEmpty = group && ofGroup.length === 0;
    response.writeHead(!path ? 200 : isEmpty ? 404 : status).end(JSON.stringify(isEmpty ? NOT_FOUND : body));
  });

const groupsAskedFor = requests => requests.flatMap(url => url.match(/(?<=hooks\/v1\/hooks).*/) ?? []).sort();

test('a deployment is asked for the groups that can matter, and for no other', async t => {
  const everyHook = rolesOf({ 'hook-id:*': ['key'] });
  await eachCaseInTurn(
    [
      [WITHOUT, [BOUND, OTHER], WITH, 1, ['/a']],
      [WITHOUT, [UNBOUND, OTHER], WITH, 0, ['/a']],
      [WITHOUT, [OTHER], WITH, 0, ['/a']],
      [WITH, [BOUND, OTHER], WITH, 0, []],
      [WITH, [OTHER], generated(WITH, BOUND), 1, ['/a']],
      [WITH, [BOUND, OTHER], generated(WITH, BOUND), 0, ['/a']],
      [[], [BOUND, OTHER], everyHook, 1, ['', '/a', '/b']],
      [WITHOUT, [UNBOUND, OTHER], WITH, 2, ['/a'], 403],
      [WITHOUT, [UNBOUND, OTHER], WITH, 2, ['/a'], 404],
    ],
    async ([roles, hooks, changed, expected, groups, status]) => {
      const { url, requests } = await deployment(t, roles, hooks, status);
      const args = ['diff', 'new', '--root-url', url, '--fail-on', 'strangers', '--roles-only'];
      const result = await command(args, { cwd: temporaryFolder(t, { new: changed }) });
      assert.deepEqual([result.status, groupsAskedFor(requests)], [expected, groups]);
    },
  );
});

test('who and the advice say the same of a deployment as of its history repository', async t => {
  const { url, requests } = await deployment(t, WITH, [BOUND, OTHER]);
  const cwd = temporaryFolder(t, history('history', WITH, BOUND, OTHER));
  await eachCaseInTurn(
    [
      [['who', 'key', '--roles-only'], /any pull request starts/],
      [['check', 'other', '--role', 'hook-id:a/sign/now'], /Anyone who opens a pull request can start/],
    ],
    async ([args, said]) => {
      const [fetched, read] = await Promise.all(
        [
          ['--root-url', url],
          ['--from', 'history'],
        ].map(from => command([...args, ...from], { cwd })),
      );
      assert.deepEqual([fetched.stdout, groupsAskedFor(requests.splice(0))], [read.stdout, ['/a']]);
      assert.match(read.stdout, said);
    },
  );
});

test("a binding's name has the digest that accepted files have, of the schema as JavaScript writes it", async t => {
  const sorted = (_, value) =>
    value?.constructor === Object
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  await eachCaseInTurn(
    [
      '{"type": "object"}',
      '{"b": 1.0, "10": [], "9": "\\u00e9", "09": null, "-1": true, "4294967294": 0, "4294967295": 0, "b": 2}',
      '{"\\ufb00": 1, "\\ud83d\\ude00": 2, "": "\\u0001\\u007f\\u2028\\/\\n", "$ref": {"z": {}, "a": [{"y": 1, "x": 2}]}}',
      '{"enum": [1e21, 1e20, 1e-7, 0.000001, -0, 1E3, 0.10, 12345678901234567890, 5e-324, 1e999]}',
    ],
    async schema => {
      const changed = JSON.stringify(generated(WITH, { ...BOUND, triggerSchema: 'SCHEMA' })).replace(
        '"SCHEMA"',
        schema,
      );
      const cwd = temporaryFolder(t, { old: generated(WITH, UNBOUND), new: changed });
      await command([...GATE, '--accepted', 'accepted', '--update-accepted'], { cwd });
      const digest = createHash('sha256')
        .update(JSON.stringify(JSON.parse(schema), sorted))
        .digest('hex')
        .slice(0, 16);
      const [{ startedBy }] = JSON.parse(fs.readFileSync(`${cwd}/accepted`, 'utf8'));
      assert.deepEqual(startedBy, [`${BOUND.bindings[0].exchange} # (schema ${digest})`]);
    },
  );
});

test('a field that is skipped may hold any JSON', async t => {
  const odd = ['"\\ud800"', '1e999', `${'['.repeat(5000)}${']'.repeat(5000)}`, '{"$serde_json::private::RawValue": 1}'];
  await eachCaseInTurn(odd, async value => {
    const listing = generated([{ ...WITH[0], description: 'ODD', roles: 'ODD' }], { ...BOUND, task: 'ODD' });
    const cwd = temporaryFolder(t, { from: JSON.stringify(listing).replaceAll('"ODD"', value) });
    const { json } = await command(['who', 'key', '--from', 'from', '--json'], { cwd });
    assert.deepEqual([json.strangers, json.unchecked], [['hook-id:a/sign/now'], []]);
  });
});
