'use strict';

// What `check --task` says of a task's payload.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const { command, inDeployment, placesIn, unwrapped } = require('../support/command');

const taskWith = (payload, scopes = []) => ({ taskQueueId: 'web/linux', payload, scopes });
const check = (file, ...args) => command(['check', '--task', '-', '--json', ...args], { input: JSON.stringify(file) });

const CACHE = { mounts: [{ cacheName: 'c', directory: 'c' }] };
const hereOrAnywhere = scope => ({ AnyOf: [`${scope}:web/linux`, scope] });

test('each thing that a payload asks for needs its scope, and any one choice is enough', async () => {
  const image = 'ubuntu';
  const rows = [
    [CACHE, 'generic-worker:cache:c'],
    [{ osGroups: ['g'] }, 'generic-worker:os-group:web/linux/g'],
    [{ rdpInfo: 'a' }, 'generic-worker:allow-rdp:web/linux'],
    [{ features: { runAsAdministrator: true } }, 'generic-worker:run-as-administrator:web/linux'],
    [{ features: { runTaskAsCurrentUser: true } }, 'generic-worker:run-task-as-current-user:web/linux'],
    [{ features: { loopbackAudio: true } }, hereOrAnywhere('generic-worker:loopback-audio')],
    [{ features: { loopbackVideo: true } }, hereOrAnywhere('generic-worker:loopback-video')],
    [{ image, cache: { c: '/c' } }, { AnyOf: ['docker-worker:cache:c', 'generic-worker:cache:c'] }],
    [{ image, capabilities: { privileged: true } }, hereOrAnywhere('docker-worker:capability:privileged')],
    [{ image, capabilities: { disableSeccomp: true } }, 'docker-worker:capability:disableSeccomp'],
    ...['hostSharedMemory', 'kvm', 'loopbackAudio', 'loopbackVideo'].map(name => [
      { image, capabilities: { devices: { [name]: true } } },
      hereOrAnywhere(`docker-worker:capability:device:${name}`),
    ]),
    [{ image, features: { allowPtrace: true } }, 'docker-worker:feature:allowPtrace'],
  ];
  const { status, json } = await check(
    rows.map(([payload]) => taskWith(payload)),
    '--scope',
    '*',
  );
  assert.deepEqual([json.granted, json.missing, status], [false, null, 1]);
  assert.deepEqual(
    json.tasks.map(task => task.workerMissing),
    rows.map(([, missing]) => missing),
  );

  const fine = [
    ...rows.flatMap(([payload, missing]) => (missing.AnyOf ?? [missing]).map(scope => taskWith(payload, [scope]))),
    taskWith({ features: { runAsAdministrator: false, allowPtrace: true }, rdpInfo: '', mounts: [{ file: 'a' }] }),
    taskWith({ image, capabilities: { privileged: false }, features: { loopbackAudio: true } }),
  ];
  assert.equal((await check(fine, '--scope', '*')).status, 0);
});

test("a task's roles count, anonymous does not, and it says whether the holder may give what is lacking", async t => {
  const run = inDeployment(t, {
    more: [
      { roleId: 'caching', scopes: ['generic-worker:cache:*'] },
      { roleId: 'anon*', scopes: ['generic-worker:cache:c'] },
    ],
    assuming: taskWith(CACHE, ['assume:caching']),
    bare: taskWith({ ...CACHE, osGroups: ['g'] }),
  });
  const args = ['--role', 'root', '--role', 'caching', '--from', 'more'];
  assert.equal((await run('check', '--task', 'assuming', ...args)).status, 0);
  const { status, json } = await run('check', '--task', 'bare', ...args, '--json');
  assert.deepEqual([status, json.granted, json.missing], [1, false, null]);
  assert.deepEqual(json.addToTasks, [
    { scope: 'generic-worker:cache:c', tasks: ['task 1'], holderMayGive: true },
    { scope: 'generic-worker:os-group:web/linux/g', tasks: ['task 1'], holderMayGive: false },
  ]);
  assert.deepEqual(json.advice.grant, ['generic-worker:os-group:web/linux/g']);
  assert.deepEqual(placesIn(json.advice), [{ roleId: 'root' }, { roleId: 'caching' }]);
  const { stdout } = await run('check', '--task', 'bare', ...args);
  assert.match(
    unwrapped(stdout),
    /^Refused: 1 of 1 task would fail on the worker.*add to the scopes of task 1: .*has it already.*lacks it/,
  );
  const alone = await check(taskWith(CACHE));
  assert.deepEqual([alone.status, alone.json.granted], [1, false]);
});

test('what cannot be known of a payload is unchecked, and the rest is still checked', async () => {
  await eachCaseInTurn(
    [
      [taskWith({ $eval: 'a' }), /payload has JSON-e/],
      [taskWith({ mounts: { $if: 'a', then: [] } }), /payload.mounts has JSON-e/],
      [
        taskWith({ mounts: [{ cacheName: '${a}' }, ...CACHE.mounts] }),
        /cacheName has JSON-e/,
        'generic-worker:cache:c',
      ],
      [taskWith({ image: 'a', cache: { '${a}': '/a' } }), /payload.cache has JSON-e/],
      [taskWith({ features: { runAsAdministrator: { $eval: 'a' } } }), /runAsAdministrator has JSON-e/],
      [taskWith({ osGroups: 'g' }), /osGroups is not a list/],
      [taskWith(CACHE, ['assume:caching']), /cache:c, which only a role/],
      [taskWith({ env: { $eval: 'a' }, mounts: [{ file: '${a}' }] }), /^$/],
    ],
    async ([task, said, workerMissing = null]) => {
      const { json } = await check(task);
      assert.deepEqual(json.tasks[0].workerMissing, workerMissing);
      assert.match(json.unchecked.join(), said);
    },
  );
});

test('a cache that is named for a task is met by the same reference', async () => {
  const reference = text => ({ 'task-reference': text });
  const payloads = [
    { mounts: [{ cacheName: reference('c-<a>') }] },
    { image: 'a', cache: reference({ 'c-<a>': '/c' }) },
  ];
  const tasks = ['c-<a>', 'c-<b>'].flatMap(name =>
    payloads.map(payload => taskWith(payload, [reference(`generic-worker:cache:${name}`)])),
  );
  const { json } = await check(tasks);
  assert.deepEqual(
    json.tasks.map(task => task.workerMissing !== null),
    [false, false, true, true],
  );
});

test('beside an image, a loopback device also has to pass the check of the converted scopes', async () => {
  const device = 'docker-worker:capability:device:';
  const converted = hereOrAnywhere('generic-worker:loopback-video');
  const payload = { image: 'a', capabilities: { devices: { loopbackVideo: true } } };
  for (const [scopes, workerMissing] of [
    [[`${device}*`], converted],
    [[`${device}loopbackVideo*`], converted],
    [['docker-worker*'], converted],
    [[`${device}*`, 'generic-worker:loopback-video:web/linux'], null],
    [[`${device}*`, `${device}loopbackVideo`], null],
    [[`${device}loopbackVideo:web/*`], null],
    [['docker-worker:*'], null],
    [['generic-worker:*'], hereOrAnywhere(`${device}loopbackVideo`)],
  ]) {
    const { json } = await check(taskWith(payload, scopes), '--scope', '*');
    assert.deepEqual(json.tasks[0].workerMissing, workerMissing, String(scopes));
  }
});

test('for a cache that the worker would refuse, it shows the nearest that the task or its creator has', async () => {
  const near = 'generic-worker:cache:checkouts';
  await eachCaseInTurn(
    [
      [[near], '*'],
      [[], near],
    ],
    async ([scopes, held]) => {
      const input = JSON.stringify(taskWith({ mounts: [{ cacheName: 'checkout' }] }, scopes));
      const { stdout } = await command(['check', '--task', '-', '--scope', held], { input });
      assert.match(stdout, /nearest that is held:\n {2}generic-worker:cache:checkouts\n/);
    },
  );
});

test('where a cache that is named for a task makes the grant a wildcard, the text says why', async () => {
  const input = JSON.stringify(taskWith({ mounts: [{ cacheName: { 'task-reference': 'c-<a>' } }] }));
  const { stdout } = await command(['check', '--task', '-', '--scope', 'queue:*'], { input });
  assert.match(unwrapped(stdout), /Only a wildcard can cover.*The least to grant: generic-worker:cache:c-\* /);
});
