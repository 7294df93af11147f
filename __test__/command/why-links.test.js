'use strict';

// `why` and a deployment's queue: links, logs and the credentials of tasks.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { createGzip, gzipSync } = require('node:zlib');
const { eachCaseInTurn } = require('../support/cases');
const { CLIENTS, NOT_FOUND, ROLES, command, placesIn, serve, unwrapped } = require('../support/command');
const { temporaryFolder } = require('../support/folders');
const { refusal } = require('../support/refusals');

const ID = 'Ab3dEf6hQ1jKlMn0pQrStg';
const TASK = `/api/queue/v1/task/${ID}`;
const TASK_CLIENT = `task-client/${ID}/0/on/group/worker/until/1.5`;
const LOG = `started\n${refusal(TASK_CLIENT, 'secrets:get:web/prod/key')}done\n`;

const reply = (status, body, headers) => response => response.writeHead(status, headers).end(body);
const redirect = location => reply(303, '', { location });

/** A deployment that has the task unless `task` is null, and answers for any artifact with `log`. */
function deployment(t, log, task = { scopes: ['assume:team:web:ci'] }) {
  return serve(t, ({ url }, response) => {
    const body = url.endsWith(TASK) ? task : { roles: ROLES, clients: CLIENTS };
    (url.includes('/artifacts/') ? log : reply(body ? 200 : 404, JSON.stringify(body ?? NOT_FOUND)))(response);
  });
}

const whyOn = async (t, log, task, ...args) =>
  command(['why', `${(await deployment(t, log, task)).url}/tasks/${ID}`, ...args]);

test('each form of link leads to its log, on the storage that the queue names', async t => {
  const storage = await serve(t, (_, response) => reply(200, gzipSync(LOG), { 'content-encoding': 'gzip' })(response));
  const { url, requests } = await deployment(t, redirect(`${storage.url.replace('//', '//user:secret@')}/signed`));
  const live = '/artifacts/public/logs/live.log';
  await eachCaseInTurn(
    [
      [`/tasks/${ID}`, TASK + live],
      [`/tasks/${ID}/?a#L7`, TASK + live],
      [`/under/tasks/${ID}/definition`, `/under${TASK}${live}`],
      [`/tasks/${ID}/runs/1`, `${TASK}/runs/1${live}`],
      [`/tasks/${ID}/runs/1/logs/live/public/logs/live.log`, `${TASK}/runs/1${live}`],
      [`/tasks/${ID}/runs/1/logs/public%2Fother.log`, `${TASK}/runs/1/artifacts/public%2Fother.log`],
      [TASK + live, TASK + live],
      [`${TASK}/runs/0${live}`, `${TASK}/runs/0${live}`],
    ],
    async ([link, asked]) => {
      const { status, json } = await command(['why', url + link, '--json']);
      assert.deepEqual([status, json[0].grantedNow, json[0].advice.roles[0].roleId], [1, false, 'team:web:deploy']);
      assert.equal(requests.splice(0)[0], asked);
    },
  );
});

test("the link's deployment supplies the roles, unless the options name others", async t => {
  const [linked, other] = [await deployment(t, reply(200, gzipSync(LOG))), await deployment(t)];
  const cwd = temporaryFolder(t, { roles: [{ roleId: 'team:web:ci', scopes: ['secrets:*'] }] });
  const why = (...args) =>
    command(['why', `${linked.url}/tasks/${ID}`, ...args], { cwd, env: { TASKCLUSTER_ROOT_URL: other.url } });
  assert.deepEqual([(await why()).status, (await why('--from', 'roles')).status, other.requests], [1, 0, []]);
  await why('--root-url', other.url);
  assert.deepEqual(other.requests, ['/api/auth/v1/roles2/']);
});

test("a task's client has the task's scopes, and three of its own", async t => {
  const { url } = await deployment(t);
  const why = (scope, ...args) => command(['why', ...args], { input: refusal(TASK_CLIENT, scope) });
  const statuses = [`queue:create-artifact:${ID}/0`, 'secrets:get:web/ci/a', `queue:create-artifact:${ID}/1`].map(
    async scope => (await why(scope, '--root-url', url)).status,
  );
  assert.deepEqual(await Promise.all(statuses), [0, 0, 1]);
  assert.match(
    unwrapped((await why('a:b', '--root-url', url)).stdout),
    /Add it to: the task's scopes, and the role of whoever creates the task, if that lacks it. $/,
  );
  await eachCaseInTurn(
    [
      [['--root-url', (await deployment(t, null, null)).url], /it has expired/],
      [['--from', temporaryFolder(t, { roles: ROLES })], /no deployment to ask/],
    ],
    async ([args, reason]) => {
      const { status, stdout } = await why('secrets:get:web/ci/a', ...args);
      assert.equal(status, 1);
      assert.match(unwrapped(stdout), reason);
      assert.match(stdout, /The least to grant:/);
    },
  );
});

test('where the roles cannot be fetched, it says so, and still asks for the task', async t => {
  const { url, requests } = await serve(t, ({ url }, response) =>
    reply(url === TASK ? 200 : 403, JSON.stringify({ scopes: ['assume:hook-id:a/b'] }))(response),
  );
  const { status, json, stderr } = await command(['why', '--root-url', url, '--json'], { input: LOG });
  assert.deepEqual([status, requests.at(-1), placesIn(json[0].advice)], [1, TASK, [{ roleId: 'hook-id:a/b' }]]);
  assert.match(stderr, /does not let everyone list roles/);
  assert.doesNotMatch(stderr, /no deployment to ask/);
});

test('the command that saves a private log is safe to paste', async t => {
  const { url } = await deployment(t, reply(403));
  for (const [name, words] of [
    ['private/a;date;$(id).log', `${ID} 0 'private/a;date;$(id).log'`],
    ['private%2Fa%20b%0Adate', `${ID} 0 'private/a b%0Adate'`],
    ['--help', `-- ${ID} 0 --help`],
  ]) {
    const { stderr } = await command(['why', `${url}/tasks/${ID}/runs/0/logs/${name}`]);
    assert.ok(stderr.endsWith(`\n  taskcluster download artifact ${words} task.log\n`), stderr);
  }
});

test('a log that does not end is read as far as it comes, and is never all granted', async t => {
  const endless = text => response => response.writeHead(200).write(text);
  const endlessGzip = response => {
    const gzip = createGzip();
    gzip.pipe(response.writeHead(200, { 'content-encoding': 'gzip' }));
    gzip.write(LOG, () => gzip.flush());
  };
  await eachCaseInTurn(
    [
      [endless(LOG), 1],
      [endlessGzip, 1],
      [endless(refusal('web/bot', 'docs:read')), 2],
      [endless('started\n'), 2],
    ],
    async ([log, expected]) => {
      const { status, stderr } = await whyOn(t, log, undefined, '--timeout', '2');
      assert.equal(status, expected, stderr);
      assert.match(stderr, /may still be running/);
    },
  );
});

test('each way to have no refusal has its own message', async t => {
  const bomb = Buffer.concat(new Array(13).fill(gzipSync(Buffer.alloc(1e7))));
  await eachCaseInTurn(
    [
      [reply(404), null, /has expired/],
      [reply(404), undefined, /run may not have started/],
      [reply(403, refusal('c', 'queue:get-artifact:a')), undefined, /is private.*taskcluster download artifact/s],
      [reply(200, 'printed {"AllOf": ["a:b"]}\n'), undefined, /no refusal in the log of task/],
      [redirect('file:///log'), undefined, /not HTTP or HTTPS/],
      [redirect('again'), undefined, /redirects more than 5 times/],
      [reply(200, bomb), undefined, /limit of 128 MB/],
      [reply(200, bomb, { 'content-encoding': 'gzip' }), undefined, /limit of 128 MB/],
    ],
    async ([log, task, cause]) => {
      const { status, stdout, stderr } = await whyOn(t, log, task);
      assert.deepEqual([status, stdout], [2, ''], stderr);
      assert.match(stderr, cause);
    },
  );
  const { url, requests } = await deployment(t);
  assert.match((await command(['why', `${url}/tasks/groups/${ID}`])).stderr, /task group's link/);
  assert.match((await command(['why', `${url}/tasks/index/a.b`])).stderr, /not a task's link/);
  assert.deepEqual(requests, []);
});

test('a link or a root URL with credentials is refused, and they are neither sent nor printed', async t => {
  const { url, requests } = await deployment(t, reply(200, LOG));
  await eachCaseInTurn(['user:hunter2@', 'hunter2@', ':hunter2@'], async credentials => {
    const root = url.replace('//', `//${credentials}`);
    const linked = await command(['why', `${root}/tasks/${ID}`]);
    assert.deepEqual([linked.status, linked.stdout], [2, '']);
    assert.match(linked.stderr, /the link holds credentials/);
    const named = await command(['why', '--root-url', root], { input: LOG });
    assert.equal(named.status, 2);
    assert.doesNotMatch(linked.stderr + named.stdout + named.stderr, /hunter2/);
    assert.deepEqual(requests, []);
  });
});

test('a link in pasted text is never fetched', async t => {
  const { url, requests } = await deployment(t, reply(200, LOG));
  const { status, stderr } = await command(['why'], { input: `It broke: [log](${url}/tasks/${ID}/runs/0#L1).\n` });
  assert.deepEqual([status, requests], [2, []]);
  assert.ok(stderr.endsWith(`\n  taskcluster-scopes why ${url}/tasks/${ID}/runs/0\n`), stderr);
});

/** A queue whose task has these runs and this payload, and only the artifacts at these paths. */
function queueWith(t, { states, payload, artifacts }) {
  const replies = {
    [TASK]: JSON.stringify({ scopes: [], payload }),
    [`${TASK}/status`]: JSON.stringify({ status: { runs: states.map((state, runId) => ({ runId, state })) } }),
    '/api/auth/v1/roles2/': JSON.stringify({ roles: ROLES }),
    ...Object.fromEntries(artifacts.map(path => [TASK + path, LOG])),
  };
  return serve(t, ({ url }, response) => reply(url in replies ? 200 : 404, replies[url])(response));
}

test('it reads the log that exists, and says which', async t => {
  const failed = ['failed'];
  await eachCaseInTurn(
    [
      ['/runs/0/public/build/errors.txt', failed, {}, 0, 'public/build/errors.txt'],
      ['', failed, {}, 0, 'public/logs/live_backing.log'],
      ['/runs/0/logs/live/public/logs/live.log', failed, {}, 0, 'public/logs/live_backing.log'],
      ['', failed, { logs: { live: 'public/a.log' } }, 0, 'public/a.log'],
      ['', failed, { logs: { backing: 'public/b.log' } }, 0, 'public/b.log'],
      ['', failed, { image: 'a', log: 'public/c.log' }, 0, 'public/c_backing.log'],
      ['', ['failed', 'failed', 'pending'], {}, 1, 'public/logs/live.log'],
    ],
    async ([rest, states, payload, runId, artifact]) => {
      const { url } = await queueWith(t, { states, payload, artifacts: [`/runs/${runId}/artifacts/${artifact}`] });
      const { status, stdout } = await command(['why', `${url}/tasks/${ID}${rest}`]);
      const name = artifact.endsWith('/live.log') ? 'the log' : artifact;
      assert.deepEqual([status, unwrapped(stdout).split(':')[0]], [1, `From ${name} of run ${runId} of task ${ID}`]);
    },
  );
});

test('it reads no other artifact or run than the one that a link names', async t => {
  const artifacts = ['/runs/0/artifacts/public/logs/live.log'];
  const { url } = await queueWith(t, { states: ['failed', 'pending'], payload: {}, artifacts });
  await eachCaseInTurn(['/runs/0/public/build/errors.txt', '/runs/1'], async rest => {
    const { status, stderr } = await command(['why', `${url}/tasks/${ID}${rest}`]);
    assert.deepEqual([status, stderr.includes('cannot find')], [2, true]);
  });
});
