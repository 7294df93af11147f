'use strict';

// Where the command's roles and clients come from.

const assert = require('node:assert/strict');
const { once } = require('node:events');
const http = require('node:http');
const { test } = require('node:test');
const { CLIENTS, ROLES, command } = require('./support/command');
const { PACKAGE, temporaryFolder } = require('./support/folders');

const { managedTest } = require(`${PACKAGE}/cli/input/managed`);

const EXPAND = ['expand', '--client', 'web/bot', '--no-anonymous'];
const EXPANDED = 'assume:team:web:ci\nqueue:create-task:low:web/*\nsecrets:get:web/ci/*\n';
const json = value => JSON.stringify(value, null, 2);
const BOTH = json({ roles: ROLES, clients: CLIENTS });

async function assertExpands(args, options) {
  const { status, stdout, stderr } = await command([...EXPAND, ...args], options);
  assert.deepEqual([status, stdout], [0, EXPANDED], stderr);
}

async function assertTrouble(args, options, cause) {
  const { status, stdout, stderr } = await command([...EXPAND, ...args], options);
  assert.deepEqual([status, stdout], [2, ''], stderr);
  assert.match(stderr, cause);
}

test('every shape and encoding gives the same answer', async () => {
  const resources = [
    ...ROLES.map(role => ({ kind: 'Role', ...role })),
    { kind: 'Client', ...CLIENTS[0] },
    { kind: 'Hook' },
  ];
  for (const input of [
    json([...ROLES, ...CLIENTS]),
    json(ROLES) + json({ clients: CLIENTS, continuationToken: null }),
    [...ROLES, ...CLIENTS, ROLES[0]].map(item => `\ufeff${json(item)}`).join('\r\n'),
    json({ managed: ['.*'], resources }),
    Buffer.from(`\ufeff${BOTH}`, 'utf16le'),
    Buffer.from(BOTH, 'utf16le').swap16(),
    Buffer.from(BOTH.replace('{', '{"description": "caf\xe9",'), 'latin1'),
  ]) {
    await assertExpands(['--from', '-'], { input });
  }
});

test('a folder and a history repository are read without their other files', async t => {
  const cwd = temporaryFolder(t, {
    'saved/roles.json': ROLES,
    'saved/more/clients': { clients: CLIENTS },
    'saved/README.md': '[![badge]]',
    'saved/package.json': { name: 'other' },
    ...Object.fromEntries(ROLES.map((role, i) => [`history/Roles/${i}`, role])),
    'history/Roles/.gitkeep': '',
    'history/Clients/bot': CLIENTS[0],
    'history/Hooks/nightly': '{',
    'empty/notes.txt': 'nothing',
  });
  await assertExpands(['--from', 'saved'], { cwd });
  await assertExpands(['--from', 'history'], { cwd });
  await assertTrouble(['--from', 'empty'], { cwd }, /folder "empty" has no roles/);
});

test('a listing that cannot be trusted is trouble, with the cause', async () => {
  for (const [input, cause] of [
    [json({ roles: ROLES, continuationToken: 'next' }), /continuationToken/],
    ['', /standard input is empty/],
    [`${BOTH}\n{"roles": [`, /line \d+: .*cut short/],
    ['[\n{"roleId": "a",}]', /line 2: malformed JSON/],
    ['{"hooks": []}', /not roles, clients/],
    [json([ROLES[0], { scopes: [] }]), /item 1 has neither/],
    [json({ roleId: 'a', scopes: '*' }), /"a" has no array of scopes/],
    [BOTH + json({ roleId: 'root', scopes: [] }), /"root" is listed twice/],
    [BOTH + json({ roleId: 'loop', scopes: ['*'] }), /cycle/],
    [BOTH + json({ clientId: 'bad', scopes: [['*']] }), /"bad" has the invalid scope/],
    [json(ROLES), /has no clients/],
    [json(CLIENTS), /no roles/],
  ]) {
    await assertTrouble(['--from', '-'], { input }, cause);
  }
  await assertTrouble(['--from', 'absent.json'], {}, /cannot read "absent.json": no such file/);
  await assertTrouble(['--from', '-', '--from', '-'], { input: BOTH }, /only once/);
  await assertTrouble([], {}, /--from PATH, --root-url URL/);
});

test("tc-admin's patterns match as in Python", () => {
  for (const [pattern, yes, no] of [
    ['Role=a|Role=b', 'Role=b-and-more', 'Client=Role=b'],
    ['Role=a\\-\\ b\\Z', 'Role=a- b', 'Role=a- bc'],
    ['(?!Role=x)Role=(?P<twice>.)(?P=twice)$', 'Role=aa', 'Role=xx'],
    ['(?i)role=[]a]{,2}$', 'Role=]A', 'Role=aaa'],
  ]) {
    assert.deepEqual([yes, no].map(managedTest([pattern], 'test')), [true, false], pattern);
  }
  assert.throws(() => managedTest(['Role=('], 'test'), /cannot read the managed pattern/);
});

/** An auth service whose `answer` may give a status and a body, in place of two pages of each kind. */
async function deployment(t, answer = () => {}) {
  const requests = [];
  const server = http.createServer((request, response) => {
    requests.push(request.url);
    assert.equal(request.headers.authorization, undefined);
    const [kind, all] = request.url.includes('roles2') ? ['roles', ROLES] : ['clients', CLIENTS.toReversed()];
    const page = request.url.includes('?')
      ? { [kind]: all.slice(2) }
      : { [kind]: all.slice(0, 2), continuationToken: 'a&b' };
    const [status, body] = answer(request, requests.length) ?? [200, page];
    if (status !== null) {
      response.writeHead(status).end(JSON.stringify(body));
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}

test('it follows pages without a limit, and lists clients only when it needs them', async t => {
  const { url, requests } = await deployment(t);
  const pages = route => [`/api/auth/v1/${route}/`, `/api/auth/v1/${route}/?continuationToken=a%26b`];
  await assertExpands(['--root-url', `${url}/`]);
  assert.deepEqual(requests.splice(0), [...pages('roles2'), ...pages('clients')]);
  const env = { TASKCLUSTER_ROOT_URL: url };
  assert.equal((await command(['check', '--role', 'root', 'queue:a'], { env })).status, 0);
  assert.deepEqual(requests.splice(0), pages('roles2'));
  await assertExpands(['--from', '-'], { env, input: BOTH });
  assert.deepEqual(requests, []);
});

test('it tries again after a 5xx, a few times', async t => {
  await assertExpands(['--root-url', (await deployment(t, (_, count) => (count <= 2 ? [503] : undefined))).url]);
  const { url, requests } = await deployment(t, () => [500]);
  await assertTrouble(['--root-url', url], {}, /failed 4 times: status 500/);
  assert.equal(requests.length, 4);
});

test('other failures of a deployment say what to do', async t => {
  for (const [answer, cause] of [
    [[403, {}], /taskcluster api auth listRoles > roles.json/],
    [[404, {}], /status 404.*root URL/],
    [[200, '<html>'], /gave no list of roles/],
    [[200, { roles: [], continuationToken: 'same' }], /same continuationToken twice/],
    [[null], /timed out/],
  ]) {
    const timeout = answer[0] === null ? ['--timeout', '0.3'] : [];
    await assertTrouble(['--root-url', (await deployment(t, () => answer)).url, ...timeout], {}, cause);
  }
  await assertTrouble(['--root-url', 'not-a-url'], {}, /must start with https/);
});
