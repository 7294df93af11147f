'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const { command, placesIn, rolesOf, unwrapped } = require('../support/command');
const { fixturePath, jsonFixture, temporaryFolder } = require('../support/folders');
const { BASICS, REPO, checkFile, eventsOf, taskWith, when } = require('../support/templates');

const PUSH = 'tasks_for == "github-push"';
const PULL_REQUEST = 'tasks_for[:19] == "github-pull-request"';
const USUAL = ['branch:main', 'branch:master', 'branch:*', 'tag:*', 'pull-request', 'release:published'];
const grantsOf = on => Object.entries(on).flatMap(([event, { advice }]) => (advice ? [[event, advice.grant]] : []));

const checkSample = (...args) =>
  command(['check', '--task', 'taskcluster.yml', '--from', 'roles.json', ...args], {
    cwd: fixturePath('samples/github'),
  });

test('each mistake that real repositories have made is found', async () => {
  const expected = jsonFixture('samples/github/expected.json');
  const events = Object.keys(expected).flatMap(event => ['--event', event]);
  const { status, json } = await checkSample('--repo', 'example/app', ...events, '--json');
  const found = json.events.map(({ event, advice, addToTasks }) => [
    event,
    { grant: advice?.grant ?? [], addToTasks: addToTasks.map(({ scope }) => scope) },
  ]);
  assert.deepEqual([status, json.granted, Object.fromEntries(found)], [1, false, expected]);
});

test('the text has a row for each event, and shows how to leave one out', async () => {
  const { stdout } = await checkSample('--repo', 'example/app');
  assert.match(stdout, /^Refused: scopes are missing for 4 of 7 events/);
  assert.match(stdout, /^ {2}branch:staging +1 task +refused\n {2}branch:\* \(any other\) +no tasks +granted/m);
  assert.match(unwrapped(stdout), /role repo:github.com\/example\/app:tag:\* .* a role for one tag works once/);
  const words = stdout
    .match(/^ {2}(--event .*)$/m)[1]
    .replaceAll("'", '')
    .split(' ');
  const { json } = await checkSample('--repo', 'example/app', ...words, '--json');
  assert.deepEqual([json.events.length, json.events.some(({ event }) => event === 'tag:*')], [6, false]);
});

test('--repo takes a name or a URL, and one that no role matches is exit 2', async () => {
  await eachCaseInTurn(
    [
      ['github.com/example/app', 1],
      ['https://github.com/example/app/', 1],
      ['https://github.com/example/app.git', 1],
      ['git@github.com:example/app.git', 1],
      ['example/App', 2, /no role matches the repository .* Did you mean:\n {2}"github.com\/example\/app"/],
      ['https://gitlab.com/example/app', 2, /on GitHub/],
      ['example/*', 2, /on GitHub/],
    ],
    async ([repo, expected, cause = /^$/]) => {
      const { status, stderr } = await checkSample('--repo', repo);
      assert.equal(status, expected);
      assert.match(stderr, cause);
    },
  );
});

test('a branch is an event if a role names it, or the file, however it says so', async t => {
  const secret = { scopes: ['secrets:get:key'] };
  const withBranch = (bound, task) => ({
    $if: PUSH,
    then: { $let: { branch: '${event.ref[11:]}', ...bound }, in: task },
  });
  await eachCaseInTurn(
    [
      [when(`${PUSH} && event["ref"] == 'refs/heads/beta'`, secret), 'branch:beta'],
      [when(`${PUSH} && split(event.ref, "/")[2] == "beta" && "heads" in event.ref`, secret), 'branch:beta'],
      [withBranch({}, when('branch == "beta"', secret)), 'branch:beta'],
      [withBranch({}, when('branch in {beta: 1}', secret)), 'branch:beta'],
      [when('tasks_for == "github-release" && event.action == "released"', secret), 'release:released'],
      [withBranch({ special: ['beta'] }, when('branch in special', secret)), 'branch:beta'],
      [withBranch({ levels: { beta: 3 } }, when('branch in levels', secret)), 'branch:beta'],
      [withBranch({}, { $switch: { 'branch == "beta"': taskWith(secret) } }), 'branch:beta'],
      [withBranch({}, when('branch[:4] == "rel/"', secret)), 'branch:rel/*'],
      [when(`${PUSH} && event.ref[:11] == "refs/tags/v"`, secret), 'tag:v*'],
      [{ $map: ['beta'], 'each(one)': when(`${PUSH} && event.ref == "refs/heads/" + one`, secret) }, 'branch:beta'],
    ],
    async ([task, event]) => {
      const { status, on } = await eventsOf(
        t,
        { version: 1, tasks: { $flatten: [task] } },
        { roles: { 'branch:old': [] } },
      );
      assert.deepEqual([status, grantsOf(on)], [1, [[event, secret.scopes]]]);
      assert.deepEqual(new Set(Object.keys(on)), new Set([...USUAL, event, 'branch:old']));
      assert.deepEqual(placesIn(on[event].advice), [{ roleId: `${REPO}:${event}` }]);
    },
  );
});

test('a rule for the end of a name, or for any part of it, needs a role for any such name', async t => {
  await eachCaseInTurn(
    [
      ['event.ref[:11] == "refs/heads/" && event.ref[-7:] == "-stable"', 'branch:*-stable', 'branch:*'],
      ['event.ref[:10] == "refs/tags/" && "rc" in event.ref', 'tag:*rc', 'tag:*'],
      ['event.ref[:11] == "refs/tags/v" && "rc" in event.ref', 'tag:v*rc', 'tag:v*'],
    ],
    async ([condition, event, role]) => {
      const tasks = [when(`${PUSH} && ${condition}`, { scopes: ['key'] })];
      assert.deepEqual(placesIn((await eventsOf(t, tasks)).on[event].advice), [{ roleId: `${REPO}:${role}` }]);
      assert.equal((await checkFile(t, tasks, { args: ['--event', event] })).status, 1);
      assert.equal((await checkFile(t, tasks, { roles: { [role]: ['key'] } })).status, 0);
    },
  );
});

test('a task that only some pushes or pull requests have is checked, and counts once', async t => {
  await eachCaseInTurn(
    [
      [`${PULL_REQUEST} && event.action == "closed" && event.pull_request.merged`, 'pull-request'],
      [`${PULL_REQUEST} && event.pull_request.head.repo.id == event.pull_request.base.repo.id`, 'pull-request'],
      [
        `${PULL_REQUEST} && event.pull_request.base.ref == "main" && event.pull_request.head.ref == "a"`,
        'pull-request',
      ],
      [`${PULL_REQUEST} && event.action != "opened"`, 'pull-request'],
      [`${PUSH} && event.before == "${'0'.repeat(40)}"`, 'branch:main'],
      [`${PUSH} && "[deploy]" in event.head_commit.message`, 'branch:main'],
      ['tasks_for == "github-release" && event.release.prerelease', 'release:published'],
    ],
    async ([condition, event]) => {
      const tasks = [taskWith({ metadata: { name: 'always' } }), when(condition, { scopes: ['key'] })];
      const { on } = await eventsOf(t, tasks, { args: ['--event', event] });
      assert.deepEqual(
        on[event].tasks.map(({ missing }) => missing),
        [null, 'key'],
      );
    },
  );
});

test('a name that the file has in a variable is tried too', async t => {
  const tasks = [{ $let: { admins: ['bob'] }, in: when('event.sender.login in admins', { scopes: ['key'] }) }];
  assert.equal((await eventsOf(t, tasks)).on['branch:main'].missing, 'key');
});

test('a yes says what it has made up in only one way', async t => {
  const { status, json } = await eventsOf(t, [
    when(`${PUSH} && "a.js" in event.head_commit.modified`, { scopes: ['key'] }),
  ]);
  assert.equal(status, 0);
  assert.match(json.notes.join('\n'), /^the file reads event.head_commit.modified, .*--payload$/);
});

test('what is new each time, or a stranger chooses, needs a wildcard, and no made-up value is shown', async t => {
  await eachCaseInTurn(
    [
      ['${event.pull_request.head.sha}', '${event.pull_request.head.sha}'],
      ['${event.pull_request.head.sha[:7]}.b', '<unknown 1>.b'],
      ['${event.number}', '${event.number}'],
      ['${uppercase(event.pull_request.head.ref)}', '<unknown 1>'],
      ['${event.pull_request.head.repo.name}.b', '${event.pull_request.head.repo.name}.b'],
      ['${as_slugid("b")}', '${as_slugid}b'],
      ['${now[:4]}', '<unknown 1>'],
    ],
    async ([written, shown]) => {
      const tasks = [when(PULL_REQUEST, { routes: [`index.app.${written}`] })];
      const { on } = await eventsOf(t, tasks, { roles: { 'pull-request': ['queue:route:index.app.app.*'] } });
      assert.deepEqual(grantsOf(on), [['pull-request', ['queue:route:index.app.*']]]);
      assert.equal(on['pull-request'].missing, `queue:route:index.app.${shown}`);
      assert.equal((await checkFile(t, tasks, { roles: { 'pull-request': ['queue:route:index.app.*'] } })).status, 0);
    },
  );
});

test("an unknown value is the same wherever it stands, and a branch is what its role's <..> is", async t => {
  const cache = 'app-${event.after[:7]}';
  const task = {
    routes: ['index.app.${event.ref[11:]}.latest'],
    scopes: [`assume:${REPO}:branch:\${event.ref[11:]}`, `generic-worker:cache:${cache}`],
    payload: { mounts: [{ cacheName: cache }] },
  };
  const roles = { 'branch:*': ['queue:route:index.app.<..>.latest', 'generic-worker:cache:app-*'] };
  const check = fields => eventsOf(t, [when(PUSH, { ...task, ...fields })], { roles, args: ['--event', 'branch:*'] });
  assert.equal((await check({})).status, 0);
  const { json } = await check({
    scopes: task.scopes.slice(1),
    payload: { mounts: [{ cacheName: 'app-${event.before[:7]}' }] },
  });
  assert.match(json.events[0].addToTasks[0].scope, /^generic-worker:cache:app-<unknown \d>$/);
});

test('events that lack the same share their advice, and a starred place stands for those under it', async t => {
  const { stdout } = await checkFile(t, [taskWith({ scopes: ['key'] })]);
  assert.equal(stdout.match(/The least to grant/g).length, 1);
  const places = stdout.split('Add it to each of:')[1].match(/(?<=^ {2}role \S+app:)\S+/gm);
  assert.deepEqual(places, USUAL.slice(2));
});

test('for one tag, the advice says that its role works once', async () => {
  const { stdout } = await checkSample('--repo', 'example/app', '--event', 'tag:v1.0');
  assert.match(unwrapped(stdout), /app:tag:v1.0 \(as a new role\) That works for this one tag.* role \S+:tag:\* /);
});

test("a stranger's pull request is checked under public_restricted, and must assume its own role", async t => {
  const tasks = [when(PULL_REQUEST, { scopes: [`assume:${REPO}:pull-request`] })];
  assert.equal((await checkFile(t, tasks)).status, 0);
  const { status, on } = await eventsOf(t, { version: 1, policy: { pullRequests: 'public_restricted' }, tasks });
  const { grant, grantTo, withheld } = on['pull-request-untrusted'].advice;
  assert.deepEqual([status, on['pull-request'].granted, grant, grantTo], [1, true, [], []]);
  assert.equal(withheld[0].instead, `assume:${REPO}:pull-request-untrusted`);
});

test('the service adds its scheduler id and one route, and gives the scopes for just those', async t => {
  await eachCaseInTurn(
    [
      [{}, { routes: ['statuses', 'statuses'], taskId: 'a' }, null],
      [{}, { routes: ['checks'] }, 'queue:route:checks'],
      [{ reporting: 'checks-v1' }, { routes: ['checks'] }, null],
      [{}, { schedulerId: 'other' }, 'queue:scheduler-id:other'],
    ],
    async ([file, fields, missing]) => {
      const { on, json } = await eventsOf(t, { version: 1, ...file, tasks: [taskWith(fields)] });
      assert.deepEqual([on['branch:main'].missing, json.notes], [missing, []]);
    },
  );
});

test('an event that fails to render is not checked, and a refusal of another stands', async t => {
  const onPush = scopes => when('event.ref == "refs/heads/main"', { scopes });
  const { status, json, on } = await eventsOf(t, [onPush([])]);
  assert.deepEqual(
    [status, json.granted, on['branch:main'].granted, on['pull-request'].granted],
    [2, null, true, null],
  );
  assert.match(
    json.unchecked.join('\n'),
    /^for "pull-request", "release:published": .*no property ref\. If a real payload has that/,
  );
  assert.equal((await checkFile(t, [onPush(['key'])])).status, 1);
  await eachCaseInTurn(
    [
      [[{ $switch: { 'event.absent': taskWith() } }], /no property absent/],
      [[taskWith({ priority: 'urgent' })], /the queue would reject "task 1".*"urgent"/],
      [[taskWith({ expires: { $fromNow: '300000 years' } })], /out of range/],
      [[when(`${PUSH} && event.after < "a"`, {})], /depends on a value that is not known/],
      [{ version: 1, tasks: { $eval: '1' } }, /do not render to a list/],
      [{ version: 1, task: [taskWith()] }, /unknown key "task". Did you mean "tasks"/],
      [{ version: 1, policy: { pullRequests: 'restricted' }, tasks: [] }, /its pullRequests, "restricted", is not/],
    ],
    async ([file, cause]) => {
      const result = await checkFile(t, file);
      assert.deepEqual([result.status, /^Granted/m.test(result.stdout)], [2, false]);
      assert.match(result.stderr, cause);
    },
  );
});

test('no tasks is fine, and the list of hooks needs its scopes from the role alone, also in a rendered file', async t => {
  const [hooks, needed] = [[{ name: 'app/build' }], 'github:trigger-hook:app/build'];
  const cwd = temporaryFolder(t, {
    roles: rolesOf({ anonymous: [needed], [`${REPO}:*`]: BASICS, [`${REPO}:branch:main`]: [needed] }),
  });
  const check = (file, ...args) =>
    command(['check', '--task', '-', '--from', 'roles', '--json', ...args], { cwd, input: JSON.stringify(file) });
  await eachCaseInTurn(
    [
      ['branch:main', hooks, 0, null],
      ['pull-request', hooks, 1, needed],
      ['pull-request', [], 0, null],
    ],
    async ([event, hooks, ...expected]) => {
      const written = await check({ version: 1, hooks }, '--repo', 'example/app', '--event', event);
      assert.deepEqual([written.status, written.json.events[0].missing], expected);
      const rendered = await check({ tasks: [], hooks, scopes: [`assume:${REPO}:${event}`] });
      assert.deepEqual([rendered.status, rendered.json.missing], expected);
    },
  );
});

test('the root URL is the option or the variable, and is never guessed', async t => {
  const url = 'https://tc.example.com';
  const tasks = [{ $switch: { [`taskcluster_root_url == "${url}"`]: taskWith({ scopes: ['key'] }) } }];
  await eachCaseInTurn(
    [
      [{ args: ['--root-url', `${url}/`] }, 1],
      [{ env: { TASKCLUSTER_ROOT_URL: url } }, 1],
      [{ env: { TASKCLUSTER_ROOT_URL: 'https://other.example.com' } }, 0],
      [{ env: { TASKCLUSTER_PROXY_URL: url } }, 2],
    ],
    async ([options, expected]) => {
      const { status, stderr } = await checkFile(t, tasks, options);
      assert.deepEqual([status, stderr.includes('the file reads taskcluster_root_url')], [expected, expected === 2]);
    },
  );
  assert.equal((await checkFile(t, [when('defined("taskcluster_root_url")', { scopes: ['key'] })])).status, 2);
});

test('a real payload gives one event, and its values are known', async t => {
  const repository = { full_name: 'example/app' };
  const push = { ref: 'refs/heads/a/b', after: 'abc', repository };
  const comment = { action: 'created', issue: {}, comment: { body: 'Please\n/taskcluster run' }, repository };
  const tasks = [
    when(PUSH, { scopes: ['key:${event.after}'] }),
    when(PULL_REQUEST, { scopes: ['key:${tasks_for}'] }),
    when('tasks_for == "github-issue-comment"', { scopes: ['key:${event.taskcluster_comment}'] }),
  ];
  const options = (payload, ...args) => ({ files: { payload }, args: ['--payload', 'payload', ...args] });
  await eachCaseInTurn(
    [
      [options(push), 'branch:a/b', 'key:abc'],
      [options(comment), 'pull-request', 'key:run'],
      [
        options({ pull_request: {} }, '--event', 'pull-request-untrusted'),
        'pull-request-untrusted',
        'key:github-pull-request-untrusted',
      ],
    ],
    async ([given, event, scope]) =>
      assert.deepEqual(grantsOf((await eventsOf(t, tasks, given)).on), [[event, [scope]]]),
  );
  await eachCaseInTurn(
    [
      [options(push, '--event', 'branch:main'), /for one event, branch:a\/b/],
      [options({ ...push, repository: { full_name: 'other/app' } }), /is from "github.com\/other\/app"/],
      [options({ zen: 'ping' }), /not the webhook payload/],
    ],
    async ([given, cause]) => {
      const { status, stderr } = await checkFile(t, tasks, given);
      assert.equal(status, 2);
      assert.match(stderr, cause);
    },
  );
});

test('a wrong file, or an option that does not go with it, is exit 2 with the reason', async t => {
  await eachCaseInTurn(
    [
      ['version: 0\ntasks: []', [], /version 0/],
      ['tasks: {$flatten: []}', [], /needs `version: 1`/],
      ['version: 1\nversion: 1', [], /duplicate.*line 2/is],
      ['version: 1\ntasks: [\n', [], /cannot be read as YAML.*line/s],
      ['version: 1\n<<<<<<< HEAD\n', [], /conflict markers/],
      ['# Nothing\n', [], /is empty/],
      ['taskQueueId: app/linux', [], /--repo is not for/],
      [[], ['--event', 'push'], /"push" is no event/],
      [[], ['--event', 'branch:refs/heads/main'], /is no event/],
      [[], ['--role', `${REPO}:pull-request`], /no other holder/],
      [[], ['--scheduler-id', 'a'], /--scheduler-id is not for/],
    ],
    async ([file, args, cause]) => {
      const { status, stdout, stderr } = await checkFile(t, file, { args });
      assert.deepEqual([status, stdout], [2, '']);
      assert.match(stderr, cause);
    },
  );
});

test('a plain task may be YAML, whatever its texts have', async () => {
  const input =
    'taskQueueId: app/linux\nscopes: [yes, 1_000]\nmetadata:\n  description: |\n    ```\n    text\n    ```\n';
  const { json } = await command(['check', '--task', '-', '--scope', 'queue:*', '--json'], { input });
  assert.deepEqual(json.missing, { AllOf: ['yes', '1_000'] });
});
