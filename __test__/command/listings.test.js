'use strict';

// Where the command's roles and clients come from.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const { CLIENTS, ROLES, command, serve } = require('../support/command');
const { temporaryFolder } = require('../support/folders');
const { refusal } = require('../support/refusals');

const EXPAND = ['expand', '--client', 'web/bot', '--no-anonymous'];
const EXPANDED = 'assume:team:web:ci\nqueue:create-task:low:web/*\nsecrets:get:web/ci/*\n';
const json = value => JSON.stringify(value, null, 2);
const BOTH = json({ roles: ROLES, clients: CLIENTS });

async function assertExpands(args, options) {
  const { status, stdout, stderr } = await command([...EXPAND, ...args], options);
  assert.deepEqual([status, stdout], [0, EXPANDED], stderr);
}

async function assertCannotAnswer(args, options, cause) {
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
    `[See this](link):\r\n\`\`\`sh\r\nsome command\r\n\`\`\`\r\n\`\`\`json\r\n${BOTH}\r\n\`\`\`\r\nThanks`,
    [{ roles: ROLES.slice(3) }, { roles: ROLES.slice(0, 3), continuationToken: 'a' }, CLIENTS].map(json).join(''),
    json({ managed: [{ include: '.*', excludes: ['Role=root'] }], resources }),
    Buffer.from(`\ufeff${BOTH}`, 'utf16le'),
    Buffer.from(`\ufeff${BOTH}`, 'utf16le').swap16(),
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
  await assertCannotAnswer(['--from', 'empty'], { cwd }, /folder "empty" has no roles/);
});

test('a listing that cannot be trusted is exit 2, with the cause', async () => {
  for (const [input, cause] of [
    [json({ roles: ROLES, continuationToken: 'next' }), /continuationToken/],
    [json({ roles: ROLES, continuationToken: 'next' }) + json({ clients: CLIENTS }), /last page of roles is missing/],
    ['managed:\n  - Role=a\n\nresources:\n  Role=a:\n    scopes:', /text output.*tc-admin generate --json/s],
    ['# Roles\n- roleId: a\n  scopes: []', /YAML.*tc-admin generate --json/s],
    [`${json(ROLES)}\n\`\`\`\n${json(CLIENTS)}\n\`\`\``, /expected a JSON array or object/],
    [json({ managed: [{ include: '.*', exclude: ['a'] }], resources: [] }), /neither a pattern nor/],
    ['', /standard input is empty/],
    [`${BOTH}\n{"roles": [`, /line \d+, column 1: .*cut short/],
    ['[\n{"roleId": "a",}]', /line 2, column 16: .*malformed: trailing comma/],
    [`${BOTH}\n[\n  {"roleId": "é", "scopes": ["a",]}]`, /line 70, column 34: .*malformed: trailing comma/],
    [Buffer.from(BOTH, 'utf16le'), /Save it as UTF-8/],
    [Buffer.from(BOTH, 'utf16le').swap16(), /Save it as UTF-8/],
    ['{"workers": []}', /not roles, clients/],
    [json([ROLES[0], { scopes: [] }]), /item 1 has neither/],
    [json({ roleId: 'a', scopes: '*' }), /"a" has no array of scopes/],
    [BOTH + json({ roleId: 'root', scopes: [] }), /"root" is listed twice/],
    [BOTH + json({ roleId: 'loop', scopes: ['*'] }), /cycle/],
    [BOTH + json({ clientId: 'bad', scopes: [['*']] }), /"bad" has the invalid scope/],
    [json(ROLES), /has no clients/],
    [json(CLIENTS), /no roles/],
  ]) {
    await assertCannotAnswer(['--from', '-'], { input }, cause);
  }
  await assertCannotAnswer(['--from', 'absent.json'], {}, /cannot read "absent.json": no such file/);
  await assertCannotAnswer(['--from', '-', '--from', '-'], { input: BOTH }, /only once/);
  await assertCannotAnswer([], {}, /--from PATH, --root-url URL/);
});

/** An auth service whose `answer` may give a status and a body, in place of two pages of each kind. */
function deployment(t, answer = () => {}) {
  return serve(t, (request, response, count) => {
    const [kind, all] = request.url.includes('roles2') ? ['roles', ROLES] : ['clients', CLIENTS.toReversed()];
    const page = request.url.includes('?')
      ? { [kind]: all.slice(2) }
      : { [kind]: all.slice(0, 2), continuationToken: 'a&b' };
    const usual = request.url.endsWith('/web%2Fbot') ? CLIENTS[0] : page;
    const [status, body, headers] = answer(request, count) ?? [200, usual];
    if (status !== null) {
      response.writeHead(status, headers).end(JSON.stringify(body));
    }
  });
}

test('it follows pages without a limit, and lists clients only when it needs them', async t => {
  const { url, requests } = await deployment(t);
  const pages = route => [`/api/auth/v1/${route}/`, `/api/auth/v1/${route}/?continuationToken=a%26b`];
  await assertExpands(['--root-url', `${url}/`]);
  assert.deepEqual(requests.splice(0), [...pages('roles2'), '/api/auth/v1/clients/web%2Fbot']);
  assert.equal((await command(['who', 'docs:read', '--root-url', url, '--json'])).json.clients.length, 3);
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
  await assertCannotAnswer(['--root-url', url], {}, /failed 4 times: status 500/);
  assert.equal(requests.length, 4);
});

test('it waits as long as a 429 asks, within the timeout', async t => {
  const opensAt = [];
  const { url, requests } = await deployment(t, () =>
    Date.now() < (opensAt[0] ??= Date.now() + 900) ? [429, {}, { 'retry-after': '1' }] : undefined,
  );
  await assertExpands(['--root-url', url]);
  assert.equal(requests.length, 4);
  await eachCaseInTurn(['3600', new Date(Date.now() + 3_600_000).toUTCString()], async wait => {
    const busy = await deployment(t, () => [429, {}, { 'retry-after': wait }]);
    await assertCannotAnswer(['--root-url', busy.url], {}, /429.*wait of 3\d{3} s; --timeout/);
    assert.equal(busy.requests.length, 1);
  });
  await assertExpands(['--root-url', (await deployment(t, (_, count) => (count === 1 ? [429] : undefined))).url]);
});

test("a task's proxy is asked when there is no root URL", async t => {
  const [proxy, root] = [await deployment(t), await deployment(t)];
  await assertExpands([], { env: { TASKCLUSTER_PROXY_URL: proxy.url, TASKCLUSTER_ROOT_URL: root.url } });
  assert.deepEqual(proxy.requests, []);
  await assertExpands([], { env: { TASKCLUSTER_PROXY_URL: proxy.url } });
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
    await assertCannotAnswer(['--root-url', (await deployment(t, () => answer)).url, ...timeout], {}, cause);
  }
  await assertCannotAnswer(['--root-url', 'not-a-url'], {}, /must start with https/);
});

test('a reply that ends too soon is tried again, and then called cut short', async t => {
  const start = '{"roles": [{"roleId": "a';
  await eachCaseInTurn(
    [
      response => response.end(start),
      response => response.writeHead(200, { 'content-length': 100 }).write(start, () => response.destroy()),
    ],
    async answer => {
      const { url, requests } = await serve(t, (_, response) => answer(response));
      await assertCannotAnswer(['--root-url', url], {}, /the reply was cut short\n$/);
      assert.equal(requests.length, 4);
    },
  );
});

test('a deployment that keeps sending new tokens is asked up to a limit', async t => {
  const { url, requests } = await serve(t, (_, response, count) =>
    response.end(JSON.stringify({ roles: [], continuationToken: `page-${count}` })),
  );
  await assertCannotAnswer(['--root-url', url], {}, /more roles after 1000 pages/);
  assert.equal(requests.length, 1000);
});

test("a client's field that the service would refuse is exit 2 where it could matter, and an error of lint", async t => {
  await eachCaseInTurn(
    [
      [{ disabled: 'true' }, /its disabled, "true", is not true or false/],
      [{ expires: 'tomorrow' }, /its expires, "tomorrow", is not an ISO date/],
      [{ expires: 4102444800 }, /its expires, 4102444800,/],
      [{ Disabled: true }, /"Disabled"/],
    ],
    async ([fields, said]) => {
      const other = { clientId: 'other', scopes: ['key'] };
      const listing = client => ({ roles: [], clients: [{ clientId: 'c', scopes: ['key'], ...client }, other] });
      const cwd = temporaryFolder(t, { old: listing(fields), new: listing({}) });
      for (const [args, expected] of [
        [['check', 'key', '--client', 'c', '--from', 'old'], 2],
        [['diff', 'old', 'new'], 2],
        [['diff', 'new', 'old', '--fail-on', 'change'], 2],
        [['lint', 'old'], 1],
        [['check', 'key', '--client', 'other', '--from', 'old'], 0],
        [['diff', 'old', 'new', '--fail-on', 'strangers'], 0],
      ]) {
        const { status, stdout, stderr } = await command(args, { cwd });
        assert.equal(status, expected, args.join(' '));
        assert.ok(expected === 0 || said.test(`${stdout} ${stderr}`.replace(/\s+/g, ' ')), stdout + stderr);
      }
    },
  );
});

test("only the service's own 404 says that there is no such client or task", async t => {
  const { url } = await serve(t, ({ url }, response) =>
    url.includes('roles2') ? response.end(JSON.stringify({ roles: ROLES })) : response.writeHead(404).end('<html>'),
  );
  const { status, stderr } = await command(['expand', '--client', 'web/bot', '--root-url', url]);
  assert.equal(status, 2);
  assert.match(stderr, /did not give the client "web\/bot" \(status 404\)/);
  const input = refusal('task-client/Ab3dEf6hQ1jKlMn0pQrStg/0/on/group/worker/until/1.5', 'a:b');
  assert.match((await command(['why', '--root-url', url], { input })).stdout, /did not\s+give\s+the\s+task/);
});
