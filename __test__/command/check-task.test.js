'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { filler } = require('../support/builders');
const { eachCaseInTurn } = require('../support/cases');
const { command, inDeployment, unwrapped } = require('../support/command');
const { fixturePath, jsonFixture } = require('../support/folders');
const { reference } = require('../support/subjects');

const needsOf = (file, ...args) =>
  command(['check', '--task', '-', ...args], { input: typeof file === 'string' ? file : JSON.stringify(file) });

const TASK = { taskQueueId: 'web/linux', schedulerId: 'ci', priority: 'low', scopes: ['secrets:get:web/ci/a'] };
const BASICS = ['--scope', 'queue:create-task:project:none', '--role', 'team:web:ci'];
const graphOf = byLabel =>
  Object.fromEntries(
    Object.entries(byLabel).map(([label, task]) => [
      label,
      { label, task: { ...TASK, schedulerId: undefined, ...task } },
    ]),
  );

test("the requirement is the queue's own", async () => {
  const vectors = jsonFixture('vectors/create-task.json');
  const { status, json } = await needsOf(
    vectors.map(({ task }) => task),
    '--json',
  );
  assert.deepEqual([status, json.granted], [1, null]);
  assert.deepEqual(
    json.tasks.map(({ missing }) => missing),
    vectors.map(({ required }) => reference.removeGivenScopes([], required)),
  );
});

test('each shape is read, with the holder that it implies', async () => {
  const [project, release] = ['queue:create-task:project:none', 'secrets:get:project/app/release/key'];
  const deploy = ['queue:route:index.project.app.latest', release];
  const high = 'queue:create-task:high:proj-app/linux';
  const ci = ['--role', 'project:app:ci'];
  for (const [name, holder, labels, grant] of [
    ['task.json', ci, ['deploy'], [high, project, ...deploy]],
    [
      'task-graph.json',
      ci,
      ['build', 'test', 'deploy'],
      ['docker-worker:cache:app-checkouts-*', high, project, ...deploy],
    ],
    ['rendered.json', [], ['build'], [project]],
    ['hook.json', [], ['project-app/nightly'], [project, release]],
  ]) {
    const args = ['check', '--task', name, ...holder, '--from', '../listings/list-roles.json', '--json'];
    const { status, json } = await command(args, { cwd: fixturePath('samples/tasks') });
    assert.deepEqual([status, json.tasks.map(({ label }) => label), json.advice.grant], [1, labels, grant], name);
  }
});

test('each missing scope is reported once, with the tasks that need it', async t => {
  const scopes = ['secrets:get:web/prod/a'];
  const run = inDeployment(t, { graph: graphOf({ a: {}, b: { scopes }, c: { scopes, priority: 'high' } }) });
  const args = ['check', '--task', 'graph', ...BASICS, '--scope', 'queue:scheduler-id:*'];
  const { status, stdout } = await run(...args);
  assert.equal(status, 1);
  assert.match(
    stdout,
    /For 2 tasks:\n {2}secrets:get:web\/prod\/a\n {4}task b\n {4}task c\n\nFor c:\n {2}queue:create-task:high:/,
  );
  const { json } = await run(...args, '--json');
  const AnyOf = ['highest', 'very-high', 'high'].map(priority => `queue:create-task:${priority}:web/linux`);
  const missing = { AllOf: [...scopes, { AnyOf }] };
  assert.deepEqual([json.missing, json.advice.roles[0].roleId], [missing, 'team:web:deploy']);
  assert.deepEqual(
    json.tasks.map(task => task.missing),
    [null, scopes[0], missing],
  );
});

test('the options take the place of the holder that a file implies', async t => {
  const run = inDeployment(t, { hook: { hookGroupId: 'web', hookId: 'nightly', task: TASK } });
  const { json } = await run('check', '--task', 'hook', '--json');
  assert.deepEqual(json.missing, { AllOf: ['queue:create-task:project:none', 'queue:scheduler-id:ci'] });
  const asRoot = await run('check', '--task', 'hook', '--role', 'root', '--json');
  assert.deepEqual([asRoot.status, asRoot.json.chains[0].held], [0, 'assume:root']);
  assert.deepEqual(
    asRoot.json.chains.map(({ scope }) => scope),
    ['queue:create-task:low:web/linux', 'queue:create-task:project:none', 'queue:scheduler-id:ci', ...TASK.scopes],
  );
});

test("a graph's scheduler id is checked if it can be, and otherwise named", async t => {
  const run = inDeployment(t, { graph: graphOf({ a: {} }) });
  for (const [held, given, status, unchecked] of [
    ['*', null, 0, 0],
    ['web-level-1', null, 2, 1],
    ['web-*', null, 2, 1],
    ['taskcluster-github', null, 1, 1],
    ['web-level-x', null, 1, 1],
    ['web/*', null, 1, 1],
    ['ci', 'ci', 0, 0],
    ['ci', 'other', 1, 0],
  ]) {
    const args = ['--scope', `queue:scheduler-id:${held}`, ...(given ? ['--scheduler-id', given] : [])];
    const result = await run('check', '--task', 'graph', ...BASICS, ...args, '--json');
    assert.deepEqual([result.status, result.json.unchecked.length], [status, unchecked], args.join(' '));
  }
  assert.equal((await run('check', '--task', 'graph', ...BASICS)).status, 1);
  assert.equal((await run('check', '--task', 'graph', '--scope', '*', '--scheduler-id', 'a/b')).status, 2);
  const { stdout } = await run('check', '--task', 'graph', ...BASICS, '--scope', 'queue:scheduler-id:web-level-1');
  assert.match(unwrapped(stdout), /could be checked. This covers .*scriptworker.* Not checked: queue:scheduler-id/);
});

test('a scheduler id in a graph is ignored, since taskgraph replaces it', async t => {
  const run = inDeployment(t, { graph: graphOf({ a: { schedulerId: 'ci' } }) });
  const { json } = await run(
    'check',
    '--task',
    'graph',
    ...BASICS,
    '--scope',
    'queue:scheduler-id:web-level-1',
    '--json',
  );
  assert.deepEqual([json.granted, json.missing, json.unchecked.length], [null, null, 1]);
});

test('a task that the queue answers with 400 is exit 2, with the field', async () => {
  const { taskQueueId, ...withoutQueue } = TASK;
  await eachCaseInTurn(
    [
      [{ ...TASK, scope: [] }, /no field "scope". Did you mean "scopes"/],
      [{ ...TASK, routes: filler(65) }, /65 routes/],
      [{ ...TASK, routes: ['a', 'a'] }, /routes have "a" twice/],
      [{ ...TASK, routes: [''] }, /routes\[0\]/],
      [{ ...TASK, routes: ['a'.repeat(250)] }, /routes\[0\]/],
      [{ ...TASK, taskQueueId: taskQueueId.toUpperCase() }, /taskQueueId/],
      [{ ...TASK, taskQueueId: 'web' }, /taskQueueId/],
      [{ ...withoutQueue, provisionerId: 'a/b', workerType: 'c' }, /provisionerId/],
      [{ ...withoutQueue, provisionerId: 'a', workerType: 'c_d' }, /workerType/],
      [{ ...TASK, schedulerId: 'a.b' }, /schedulerId/],
      [{ ...TASK, schedulerId: '' }, /schedulerId/],
      [{ ...TASK, projectId: '' }, /projectId/],
      [{ ...TASK, payload: [] }, /payload/],
      [{ hookGroupId: 'g', hookId: 'h', task: { ...TASK, taskId: 'a' } }, /"taskId"/],
    ],
    async ([task, cause]) => {
      const { status, stdout, stderr } = await needsOf(task, '--scope', '*');
      assert.deepEqual([status, stdout], [2, ''], JSON.stringify(task));
      assert.match(stderr, cause);
    },
  );
});

test('what only some queues take, or only after a change, is checked and named', async () => {
  await eachCaseInTurn(
    [
      [{ ...TASK, routes: [...filler(63), 'a'.repeat(249)] }, /^$/],
      [{ ...TASK, priority: 'normal' }, /"normal".*v102/],
      [{ ...TASK, taskId: 'a' }, /taskId/],
      [graphOf({ a: { routes: filler(65, 'index.') } }), /index routes/, 2],
    ],
    async ([file, said, expected = 0]) => {
      const { status, json } = await needsOf(file, '--scope', '*', '--json');
      assert.equal(status, expected);
      assert.match([...json.notes, ...json.unchecked].filter(text => text.startsWith('for ')).join(), said);
    },
  );
});

test('an option that takes one value is refused twice, since only the last would be checked', async t => {
  const run = inDeployment(t, { graph: graphOf({ a: {} }) });
  await eachCaseInTurn(
    [
      ['--task', 'graph'],
      ['--scheduler-id', 'other', '--scheduler-id', 'ci'],
    ],
    async repeated => {
      const { status, stderr } = await run('check', '--task', 'graph', '--scope', '*', ...repeated);
      assert.deepEqual([status, new RegExp(`${repeated[0]} .* cannot be used multiple times`).test(stderr)], [2, true]);
    },
  );
});

test('a task-reference is explained wherever it is missing', async () => {
  await eachCaseInTurn(
    [{ scopes: [{ 'task-reference': 'c:<a>' }] }, { taskQueueId: { 'task-reference': 'web/<a>' } }],
    async task => {
      assert.match((await needsOf(graphOf({ b: task }))).stdout, /A <label> will be a task id/);
    },
  );
});

test('a task-reference is met only by a wildcard that covers any task id', async t => {
  const run = inDeployment(t, { graph: graphOf({ a: { scopes: [{ 'task-reference': 'c:<<>-<build>/x' }] } }) });
  for (const [scope, missing] of [
    ['c:<-*', null],
    ...['c:<-<build>/x', 'c:<-<*', 'c:<-A*', 'c:<-**'].map(held => [held, 'c:<-<build>/x']),
  ]) {
    const { json } = await run('check', '--task', 'graph', '--role', 'root', '--scope', scope, '--json');
    assert.deepEqual([json.missing, json.advice?.grant], [missing, missing ? ['c:<-*'] : undefined], scope);
  }
});

test("a hook's route with a part of the payload is met only by a wildcard that covers any value", async t => {
  const route = 'index.app.rev.${payload.sha}.${{a: 1}.a}';
  const run = inDeployment(t, { hook: { hookGroupId: 'g', hookId: 'h', task: { ...TASK, routes: [route] } } });
  for (const [held, status] of [
    ['index.app.*', 0],
    ['index.app.rev.*', 0],
    ['index.app.rev.$*', 2],
    ['index.app.rev.${payload.sha}.1', 2],
  ]) {
    const holder = [...BASICS, '--scope', 'queue:scheduler-id:ci', '--scope', `queue:route:${held}`];
    assert.equal((await run('check', '--task', 'hook', ...holder)).status, status, held);
  }
});

test('a scope to grant that is in a legacy code page gets a note', async () => {
  const inEncoding = encoding =>
    Buffer.from(JSON.stringify({ ...TASK, payload: { mounts: [{ cacheName: 'café' }] } }), encoding);
  const run = encoding => command(['check', '--task', '-'], { input: inEncoding(encoding) });
  assert.match((await run('latin1')).stderr, /Save it as UTF-8/);
  assert.equal((await run('utf8')).stderr, '');
});

test('what would take a guess is exit 2, with the field', async () => {
  await eachCaseInTurn(
    [
      [{ ...TASK, scopes: ['a:${payload.b}'] }, /scopes\[0\] has JSON-e.*Give the whole hook or .taskcluster.yml/],
      [{ ...TASK, routes: ['a.${payload.b}'] }, /routes\[0\] has JSON-e/],
      [{ ...TASK, routes: { $if: 'a', then: [] } }, /routes has JSON-e, "\$if"/],
      [{ ...TASK, priority: { $eval: 'a' } }, /priority has JSON-e/],
      [{ ...TASK, $merge: [] }, /definition has JSON-e/],
      [{ ...TASK, 'sco${a}': [] }, /definition has JSON-e/],
      [{ version: 1, tasks: [TASK] }, /Give --repo/],
      [{ ...TASK, priority: 'urgent' }, /priority "urgent"/],
      [{ ...TASK, scopes: 'a' }, /scopes is not a list/],
      [{ ...TASK, scopes: ['a**'] }, /ends in \*\*/],
      [{ ...TASK, provisionerId: 'a', workerType: 'b' }, /taskQueueId is not/],
      [{ roles: [] }, /Is it a task definition/],
      [[TASK, 7], /task 2 is not a task definition/],
      ...[{}, []].map(empty => [empty, /has no tasks/]),
    ],
    async ([file, cause]) => {
      const { status, stdout, stderr } = await needsOf(file, '--scope', '*');
      assert.deepEqual([status, stdout], [2, ''], JSON.stringify(file));
      assert.match(stderr, cause);
    },
  );
  const { status, stdout } = await needsOf({ ...TASK, payload: { $eval: 'a' } }, '--scope', '*');
  assert.deepEqual([status, stdout.includes('payload has JSON-e')], [2, true]);
});

test('for a role that nothing matches, it says so, and still lists what to grant', async t => {
  const run = inDeployment(t, { task: { taskQueueId: 'web/linux' } });
  const { status, stdout, stderr } = await run(
    'check',
    '--task',
    'task',
    '--role',
    'repo:github.com/org/new:pull-request',
  );
  assert.deepEqual([status, stderr.includes('no role matches')], [2, true]);
  assert.match(stdout, /queue:create-task:lowest:web\/linux/);
  assert.doesNotMatch(stdout, /To check a holder/);
});

test("the GitHub service's own scopes are added for its tasks, with an event's role", async () => {
  const task = { taskQueueId: 'web/linux', schedulerId: 'taskcluster-github', routes: ['checks'] };
  const [scheduler, checks, statuses] = ['scheduler-id:taskcluster-github', 'route:checks', 'route:statuses'].map(
    one => `queue:${one}`,
  );
  await eachCaseInTurn(
    [
      [task, 'pull-request', []],
      [{ ...task, routes: ['statuses'] }, 'branch:main', []],
      [{ ...task, routes: ['statuses', 'checks'] }, 'tag:v1', [statuses]],
      [[task, { ...task, schedulerId: 'ci' }], 'pull-request', [checks, 'queue:scheduler-id:ci']],
      [task, 'cron:nightly', [checks, scheduler]],
      [
        graphOf({ child: { ...task, scopes: [] } }),
        'pull-request',
        [checks, scheduler],
        '--scheduler-id',
        task.schedulerId,
      ],
    ],
    async ([file, event, grant, ...args]) => {
      const holder = ['--scope', 'queue:create-task:*', '--scope', `assume:repo:github.com/example/app:${event}`];
      const { json } = await needsOf(file, ...holder, ...args, '--json');
      assert.deepEqual(json.advice?.grant ?? [], grant);
      assert.equal(/added .*as the GitHub service does/.test(json.notes), !grant.includes(scheduler));
    },
  );
});
