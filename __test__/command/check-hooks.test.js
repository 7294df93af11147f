'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const { command, hookOn, rolesOf, unwrapped } = require('../support/command');
const { temporaryFolder } = require('../support/folders');
const { BASICS, DAILY, hookWith, takes, taskWith, when } = require('../support/templates');

const TEXT = { type: 'string' };
const rolesWith = (...scopes) => rolesOf({ 'hook-id:app/*': [...BASICS, ...scopes] });

function checkHooks(t, hooks, { scopes = [], payload, args = ['--json'] } = {}) {
  const cwd = temporaryFolder(t, { hooks, roles: rolesWith(...scopes), payload: payload ?? {} });
  return command(
    ['check', '--task', 'hooks', '--from', 'roles', ...(payload ? ['--payload', 'payload'] : []), ...args],
    { cwd },
  );
}

test('a hook is rendered on its schedule, or else as it is fired, and gets no route or scheduler id', async t => {
  const task = taskWith({ scopes: ['by:${firedBy}'] });
  const { bindings } = hookOn('app/a', 'other');
  await eachCaseInTurn(
    [
      [DAILY, 'by:schedule'],
      [{ schedule: [] }, 'by:triggerHook'],
      [{ bindings }, 'by:pulseMessage'],
    ],
    async ([fields, missing]) => {
      const { status, json } = await checkHooks(t, hookWith('a', task, fields));
      assert.deepEqual([status, json.missing], [1, missing]);
    },
  );
});

test("a task's id needs a wildcard, and no task is no refusal", async t => {
  const hook = hookWith('a', taskWith({ routes: ['app.${taskId}'] }), DAILY);
  assert.deepEqual((await checkHooks(t, hook)).json.advice.grant, ['queue:route:app.*']);
  assert.equal((await checkHooks(t, hook, { scopes: ['queue:route:app.*'] })).status, 0);
  assert.equal((await checkHooks(t, hookWith('a', when('firedBy != "schedule"', {}), DAILY))).status, 0);
});

test('what a made-up payload decides is not checked unless a wildcard covers it, and a real one settles it', async t => {
  const either = condition => taskWith({ scopes: [{ $if: condition, then: 'key:a' }] });
  await eachCaseInTurn(
    [
      [taskWith({ scopes: ['key:${payload.a}'] }), TEXT, 'a'],
      [taskWith({ scopes: ['key:${payload.a[8:]}'] }), TEXT, 'https://a'],
      [taskWith({ scopes: ['key:${payload.a}'] }), { enum: ['b', 'a'] }, 'a'],
      [taskWith({ scopes: ['key:${payload.a.b}'] }), { type: 'object' }, { b: 'a' }],
      [taskWith({ scopes: ['key:${payload.a[0]}'] }), { type: 'array', items: TEXT }, ['a']],
      [either('payload.a'), { type: 'boolean' }, true],
      [either('!(payload.a)'), { type: 'boolean' }, false],
      [either('payload.a == "special"'), TEXT, 'special'],
      [either('payload.a != "special"'), TEXT, 'other'],
      [either('payload.a == 3'), { type: 'integer' }, 3],
      [either('payload.a == null'), { anyOf: [TEXT, { const: null }] }, null],
      [either('"a" in payload'), TEXT, 'there'],
      [{ $let: { b: '${payload.a}', known: ['special'] }, in: either('b in known') }, TEXT, 'special'],
    ],
    async ([task, schema, a]) => {
      const hook = hookWith('a', task, takes({ a: schema }));
      const { status, json } = await checkHooks(t, hook);
      assert.deepEqual([status, json.granted, json.missing, json.advice], [2, null, null, null]);
      assert.match(json.unchecked.join(), /the payload decides.*--payload.*may lack "key:/);
      assert.equal((await checkHooks(t, hook, { scopes: ['key:*'] })).status, 0);
      const real = await checkHooks(t, hook, { payload: { a } });
      assert.deepEqual([real.status, real.json.missing], [1, 'key:a']);
    },
  );
});

test('a hook is not granted while a mix of choices, a merged payload or another way to fire it needs more', async t => {
  const both = takes({ a: { type: 'boolean' }, b: { enum: ['x', 'y'] } });
  const needingIf = condition => taskWith({ scopes: [{ $if: condition, then: 'key' }] });
  await eachCaseInTurn(
    [
      hookWith('a', needingIf('payload.a && payload.b == "y"'), both),
      hookWith('a', { $merge: [taskWith(), { $eval: 'payload' }] }, { triggerSchema: { type: 'object' } }),
      hookWith('a', needingIf('firedBy == "triggerHookWithToken"')),
    ],
    async hook => {
      const { status, json } = await checkHooks(t, hook);
      assert.deepEqual([status, json.missing, /may lack/.test(json.unchecked)], [2, null, true]);
    },
  );
  const { status, stderr } = await checkHooks(t, hookWith('a', needingIf('firedBy != "schedule"'), DAILY));
  assert.deepEqual([status, stderr.includes('only the schedule is checked')], [0, true]);
});

test('what is missing for every payload is a refusal, unless a role that the payload names may give it', async t => {
  const mounts = [{ cacheName: 'a' }];
  await eachCaseInTurn(
    [
      [{ scopes: ['key', 'key:${payload.a}'] }, 1, ['key']],
      [{ scopes: ['key:${payload.only}'] }, 1, ['key:one']],
      [{ payload: { mounts } }, 1, ['generic-worker:cache:a']],
      [{ scopes: ['assume:team:${payload.a}'], payload: { mounts } }, 2],
    ],
    async ([fields, expected, grant]) => {
      const hook = hookWith('a', taskWith(fields), takes({ a: TEXT, only: { enum: ['one'] } }));
      const { status, json } = await checkHooks(t, hook, { scopes: ['assume:team:*'] });
      assert.deepEqual([status, json.advice?.grant], [expected, grant]);
    },
  );
});

test('a hook that gives no task to check is exit 2, with the reason', async t => {
  await eachCaseInTurn(
    [
      [hookWith('a', taskWith({ metadata: { name: '${payload.a}' } }), DAILY), /does not render: .*payload/],
      [hookWith('a', taskWith({ scopes: ['${payload.b}'] }), takes({ a: TEXT })), /no made-up payload.*no property b/],
      [hookWith('a', when('payload.a == "go"', {}), takes({ a: TEXT })), /whether there is a task/],
      [hookWith('a', undefined), /does not have the task/],
      [hookWith('a b', taskWith()), /hookId "a b"/],
      [{ hooks: [] }, /has no hooks/],
    ],
    async ([hook, cause]) => {
      const { status, stdout, stderr } = await checkHooks(t, hook);
      assert.deepEqual([status, stdout], [2, '']);
      assert.match(stderr, cause);
    },
  );
});

const MANY = [
  hookWith('refused', taskWith({ scopes: ['key'] }), DAILY),
  hookWith('open', taskWith({ scopes: ['key:${payload.a}'] }), takes({ a: TEXT })),
  ...Array.from({ length: 100 }, (_, at) => hookWith(`old-${at}`, taskWith({ priority: 'normal' }), DAILY)),
];

test('for many hooks it gives the counts, a row for each that is refused, and each note once', async t => {
  const { status, stdout, stderr } = await checkHooks(t, MANY, { args: [] });
  assert.equal(status, 1);
  assert.match(
    unwrapped(stdout),
    /100 granted, 1 refused, 1 not checked .* app\/refused lacks key Not checked: for "app\/open"/,
  );
  assert.deepEqual([stdout.includes('app/old'), stderr.match(/"normal"/g).length], [false, 1]);
  assert.match(stderr, /and 97 more: priority "normal"/);
});

test('a hook in a list has the answer that it has alone', async t => {
  const { json } = await checkHooks(t, MANY);
  await eachCaseInTurn([0, 1, 2], async at => {
    const alone = await checkHooks(t, MANY[at]);
    assert.deepEqual(json.hooks[at], { hook: `app/${MANY[at].hookId}`, ...alone.json });
  });
});

test("hooks come as a list, a folder or tc-admin's output, whose roles then count", async t => {
  const hooks = MANY.slice(0, 1);
  const resources = [
    { kind: 'Hook', ...hooks[0] },
    { kind: 'Role', roleId: 'hook-id:app/refused', scopes: ['key'] },
  ];
  const cwd = temporaryFolder(t, {
    roles: rolesWith(),
    reply: { hooks },
    'folder/a.json': hooks[0],
    'history/Hooks/app/refused': hooks[0],
    'history/Roles/all': rolesWith('key'),
    generated: { managed: ['Hook=app/.*', 'Role=hook-id:app/refused$'], resources },
    'damaged/Hooks/app/refused': hooks[0],
    'damaged/Hooks/app/other': '{',
    'damaged/Roles/all': rolesWith('key'),
  });
  await eachCaseInTurn(
    [
      ['reply --from roles', 1, false],
      ['folder --from roles', 1, false],
      ['history --from roles', 1, false],
      ['history', 0, true],
      ['generated --from roles', 0, true],
      ['generated', 2, null],
      ['damaged', 2, true],
    ],
    async ([words, ...expected]) => {
      const { status, json } = await command(['check', '--task', ...words.split(' '), '--json'], { cwd });
      assert.deepEqual([status, ...json.hooks.map(({ granted }) => granted)], expected);
    },
  );
});

test('a file of hooks that has left one out is not granted', async t => {
  const [fine, other] = [
    hookWith('a', taskWith(), DAILY),
    { ...hookWith('b', taskWith(), DAILY), hookGroupId: 'other' },
  ];
  await eachCaseInTurn(
    [
      [
        {
          managed: ['Hook='],
          resources: [
            { kind: 'Hook', ...fine },
            { kind: 'hook', ...other },
          ],
        },
        /whose kind is "hook"/,
      ],
      [{ hooks: [fine, other], continuationToken: 'more' }, /last page of hooks is missing/],
    ],
    async ([file, cause]) => {
      const { status, stderr } = await checkHooks(t, file);
      assert.equal(status, 2);
      assert.match(stderr, cause);
    },
  );
});
