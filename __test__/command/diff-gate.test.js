'use strict';

// `diff --fail-on`, and deployments that do not list their clients.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const {
  CLIENTS,
  ROLES,
  command,
  proposal,
  rolesOf,
  serve,
  unwrapped,
  withUnlistedClients,
} = require('../support/command');
const { temporaryFolder } = require('../support/folders');
const { refusal } = require('../support/refusals');

const diff = (t, old, changed, ...args) =>
  command(['diff', 'old', 'new', ...args], { cwd: temporaryFolder(t, { old, new: changed }) });

const PULL_REQUEST = 'repo:github.com/org/app:pull-request';
const ROOT_CLIENT = { clientId: 'new', scopes: ['*'] };

test('each --fail-on fails on what it names, within the limits', async t => {
  const before = { team: ['old'], vault: ['secrets:get:a'], [PULL_REQUEST]: [] };
  for (const [change, limits, failing] of [
    [{}, [], []],
    [{ team: [] }, [], ['change']],
    [{ team: ['old', 'queue:a'] }, [], ['change', 'gain']],
    [{ [PULL_REQUEST]: ['assume:team'] }, [], ['change', 'gain', 'strangers']],
    [{ [PULL_REQUEST]: ['queue:a'] }, ['--only-scopes', 'secrets:'], []],
    [{ [PULL_REQUEST]: ['sec*'] }, ['--only-scopes', 'secrets:'], ['change', 'gain', 'strangers']],
    [{ [PULL_REQUEST]: ['queue:a'] }, ['--only-holders', 'team'], []],
    [{ 'anon*': ['queue:a'] }, ['--only-holders', 'team'], ['change', 'gain', 'strangers']],
  ]) {
    const gates = ['change', 'gain', 'strangers', 'never'];
    const run = gate => diff(t, rolesOf(before), rolesOf({ ...before, ...change }), '--fail-on', gate, ...limits);
    const statuses = (await Promise.all(gates.map(run))).map(({ status }) => status);
    assert.deepEqual(
      statuses,
      gates.map(gate => Number(failing.includes(gate))),
      JSON.stringify([change, limits]),
    );
  }
  const sides = [[], [ROOT_CLIENT]].map(clients => ({ roles: [], clients }));
  assert.equal((await diff(t, ...sides, '--fail-on', 'gain', '--only-scopes', 'secrets:')).status, 1);
  assert.match((await diff(t, [], [], '--fail-on', 'gains')).stderr, /possible values: change, gain, strangers, never/);
});

test('a gain that reaches pull requests through a parameter is a gain for strangers', async t => {
  // The wildcard has the secret already, through another repository.
  const before = { 'repo:github.com/org/*': ['assume:ci:<..>'], 'ci:app:*': [], 'ci:web:branch:main': ['secrets:a'] };
  const sides = [before, { ...before, 'ci:app:*': ['secrets:a'] }].map(rolesOf);
  const { status, json } = await diff(t, ...sides, '--fail-on', 'strangers', '--json');
  assert.deepEqual([status, json.strangers], [1, ['repo:github.com/org/*']]);
  assert.match(
    (await diff(t, ...sides)).stdout,
    /as repo:github.com\/org\/app:pull-request\n.*-untrusted\n {4}\+ secrets:a\n/,
  );
  const limited = await diff(t, ...sides, '--fail-on', 'gain', '--only-holders', 'repo:github.com/org/app:branch:');
  assert.equal(limited.status, 1);
});

const DEPLOYED = rolesOf({ [PULL_REQUEST]: ['assume:app:ci'], 'app:ci': [], 'app:release': ['secrets:get:app/key'] });
const LEAK = { roleId: 'app:ci', scopes: ['secrets:get:app/release'] };
const LEAKING = DEPLOYED.with(1, LEAK);
const inFiles = (folder, roles) => Object.fromEntries(roles.map((role, i) => [`${folder}/${i}.json`, role]));

test('single files are laid over a whole deployment, however many they are, and however it is named', async t => {
  const { url } = await withUnlistedClients(t, DEPLOYED);
  const cwd = temporaryFolder(t, {
    list: DEPLOYED,
    'one.json': LEAK,
    ...inFiles('two', LEAKING.slice(1)),
    ...inFiles('history/Roles', DEPLOYED),
  });
  for (const changed of ['one.json', 'two']) {
    for (const [args, env] of [
      [['--root-url', url]],
      [[], { TASKCLUSTER_ROOT_URL: url }],
      ...['list', 'history', 'history/Roles'].map(old => [['--from', old]]),
    ]) {
      const { status, json } = await command(['diff', changed, ...args, '--fail-on', 'strangers', '--json'], {
        cwd,
        env,
      });
      assert.deepEqual([status, json.edits.length], [1, 1], `${changed} ${args}`);
    }
  }
});

test('single files on both sides are compared as they stand, and never taken for a deployment', async t => {
  const cwd = temporaryFolder(t, { ...inFiles('old', DEPLOYED), ...inFiles('new', DEPLOYED.slice(0, 2)) });
  const { status, json } = await command(['diff', 'old', 'new', '--fail-on', 'gain', '--json'], { cwd });
  assert.deepEqual([status, json.edits.map(({ change }) => change)], [2, ['deleted']]);
  assert.match(json.unchecked[0], /only some of the roles/);
  assert.equal((await command(['diff', 'old/1.json', 'new/1.json', '--fail-on', 'gain'], { cwd })).status, 2);
  for (const files of [['old/0.json'], ['old/0.json', 'old/1.json'], ['old']]) {
    const result = await command(['check', '--scope', 'a', 'b', '--json', ...files.flatMap(one => ['--from', one])], {
      cwd,
    });
    assert.match(String(result.json.unchecked), /only some of the roles/, String(files));
    assert.deepEqual([result.status, result.json.granted], [2, null]);
  }
});

test('a file that has scopes and no id is not passed over by a gate', async t => {
  const files = { old: DEPLOYED, 'new/a.json': DEPLOYED[0], 'new/b.json': { roleID: 'app:ci', scopes: LEAK.scopes } };
  const { status, json } = await command(['diff', 'old', 'new', '--fail-on', 'strangers', '--json'], {
    cwd: temporaryFolder(t, files),
  });
  assert.equal(status, 2);
  assert.match(json.unchecked.join(), /passing over .*b.json/);
});

test('a gate follows links to folders, also in a loop', { skip: process.platform === 'win32' }, async t => {
  const cwd = temporaryFolder(t, { old: DEPLOYED, 'new/a.json': DEPLOYED[0], 'elsewhere/b.json': LEAK });
  const gate = async () => (await command(['diff', 'old', 'new', '--fail-on', 'strangers'], { cwd })).status;
  fs.symlinkSync('.', path.join(cwd, 'new/self'));
  assert.equal(await gate(), 0);
  fs.symlinkSync('../elsewhere', path.join(cwd, 'new/more'));
  fs.symlinkSync('../new', path.join(cwd, 'elsewhere/back'));
  assert.equal(await gate(), 1);
  fs.symlinkSync('../gone', path.join(cwd, 'new/broken'));
  assert.equal(await gate(), 2);
});

test('a gate does not pass over an empty or damaged file that may be a listing', async t => {
  await eachCaseInTurn(
    [
      ...['x.json', 'x.json.gz', 'x.jsonl', 'x', 'repo:github.com_org_app_pull-request'].map(name => [name, '', 2]),
      ['x', ' \n', 2],
      ['x', `<<<<<<< HEAD\n${JSON.stringify(LEAK)}`, 2],
      ['__init__.py', '', 0],
      ['.gitkeep', '', 0],
      ['LICENSE', 'Some words.', 0],
    ],
    async ([name, text, expected]) => {
      const files = { old: DEPLOYED, 'new/a.json': DEPLOYED[0], [`new/${name.replace(':', '_')}`]: text };
      const { status } = await command(['diff', 'old', 'new', '--fail-on', 'strangers'], {
        cwd: temporaryFolder(t, files),
      });
      assert.equal(status, expected);
    },
  );
});

test('a gate does not take an empty folder of a history repository for no change', async t => {
  const history = top => ({ ...inFiles(`${top}/Roles`, DEPLOYED), ...inFiles(`${top}/Clients`, CLIENTS) });
  await eachCaseInTurn(['old/Roles', 'new/Roles', 'old/Clients', 'new/Clients'], async emptied => {
    const cwd = temporaryFolder(t, { ...history('old'), ...history('new') });
    const gate = (...args) => command(['diff', 'old', 'new', '--fail-on', 'gain', ...args], { cwd });
    fs.rmSync(path.join(cwd, emptied), { recursive: true });
    fs.mkdirSync(path.join(cwd, emptied));
    const { status, stderr } = await gate();
    assert.deepEqual([status, stderr.includes('empty folder')], [2, true]);
    assert.equal((await gate('--roles-only')).status, emptied.endsWith('Roles') ? 2 : 0);
  });
});

test('a stranger gains nothing that anonymous had', async t => {
  const [wide, tight] = [{ anonymous: ['a:*'] }, { 'login-identity:*': ['a:b'] }].map(rolesOf);
  assert.equal((await diff(t, wide, tight, '--fail-on', 'strangers')).status, 0);
  assert.equal((await diff(t, tight, wide, '--fail-on', 'strangers')).status, 1);
});

test('a limit on holders does not hide a leak from them', async t => {
  const clients = [{ clientId: 'app/bot', scopes: ['assume:app:ci'] }];
  const assuming = DEPLOYED.with(0, { roleId: PULL_REQUEST, scopes: ['assume:app:ci', 'assume:app:release'] });
  for (const [name, old, changed, limit, expected] of [
    ['a role that gains it', DEPLOYED, LEAKING, 'app:', 1],
    ['a role that does not', DEPLOYED, LEAKING, 'app:release', 0],
    ['a client that gains it', [...DEPLOYED, ...clients], [...LEAKING, ...clients], 'app/', 1],
    ['a client that is not listed', DEPLOYED, LEAKING, 'app/', 1],
    ['a role that strangers come to assume', DEPLOYED, assuming, 'app:release', 1],
  ]) {
    const { status } = await diff(t, old, changed, '--fail-on', 'strangers', '--only-holders', limit);
    assert.equal(status, expected, name);
  }
});

test('with --fail-on, a comparison that was only partly made is exit 2', async t => {
  const edited = [...ROLES, { roleId: 'extra', scopes: ['a'] }];
  const misspelt = { managed: [], resources: [{ kind: 'role', roleId: 'a', scopes: [] }] };
  for (const [old, changed, expected] of [
    [ROLES, [...edited, ROOT_CLIENT], 1],
    [ROLES, { managed: ['Client=web/'], resources: [] }, 2],
    [proposal({ a: [] }), proposal({ a: ['assume:root'] }), 1],
    [CLIENTS, CLIENTS, 2],
    [ROLES, misspelt, 2],
  ]) {
    const plain = await diff(t, old, changed, '--json');
    const gated = await diff(t, old, changed, '--fail-on', 'never');
    assert.deepEqual([plain.status, plain.json.unchecked.length > 0, gated.status], [expected, true, 2], gated.stdout);
  }
  assert.equal((await diff(t, ROLES, [...edited, ROOT_CLIENT], '--fail-on', 'never', '--roles-only')).status, 0);
  assert.equal((await diff(t, ROLES, edited, '--fail-on', 'strangers')).status, 0);
  assert.equal((await diff(t, ROLES, edited, '--fail-on', 'gain', '--only-holders', 'web/bot')).status, 2);
});

test('where clients are not listed, it answers for the roles, and exit 2 says that this is not enough', async t => {
  const { url, requests } = await withUnlistedClients(t);
  const cwd = temporaryFolder(t, {
    same: proposal({ root: ['queue:*', 'secrets:*'] }),
    roles: proposal({ extra: ['a'] }),
    clients: proposal({ extra: ['a'] }, [ROOT_CLIENT]),
    managing: { managed: ['Client=web/'], resources: [] },
  });
  await eachCaseInTurn(
    [
      [['who', 'secrets:get:web/ci/a'], 0, 0],
      [['who', 'nothing:a'], 2, 1],
      [['lint'], 2, 0],
      [['diff', 'same'], 0, 0],
      [['diff', 'roles'], 1, 1],
      [['diff', 'roles', '--fail-on', 'strangers'], 0, 0],
      [['diff', 'roles', '--fail-on', 'gain', '--only-holders', 'root'], 2, 0],
      [['diff', 'clients'], 1, 1],
      [['diff', 'clients', '--fail-on', 'strangers'], 0, 0],
      [['diff', 'clients', '--fail-on', 'gain'], 1, 1],
      [['diff', 'managing'], 2, 0],
    ],
    async ([args, usual, rolesOnly]) => {
      const { status, stdout, stderr } = await command([...args, '--root-url', url], { cwd });
      assert.deepEqual([status, stderr.includes('--roles-only')], [usual, usual === 2], `${args}: ${stderr}`);
      assert.equal(/clients/i.test(stdout), !args.includes('strangers') && args[1] !== 'same');
      requests.length = 0;
      assert.equal((await command([...args, '--root-url', url, '--roles-only'], { cwd })).status, rolesOnly, `${args}`);
      assert.ok(!requests.some(url => url.includes('clients')));
    },
  );
});

test('one client is fetched by its id', async t => {
  const from = ['--root-url', (await withUnlistedClients(t)).url];
  assert.equal((await command(['check', '--client', 'web/bot', 'secrets:get:web/ci/a', ...from])).status, 0);
  assert.match((await command(['expand', '--client', 'web/none', ...from])).stderr, /no client "web\/none"/);
  const why = (clientId, ...args) => command(['why', '--json', ...args], { input: refusal(clientId, 'docs:read') });
  assert.deepEqual([(await why('web/bot', ...from)).status, (await why('web/none', ...from)).status], [0, 1]);

  const closed = await serve(t, ({ url }, response) =>
    response.writeHead(url.includes('roles2') ? 200 : 403).end(JSON.stringify({ roles: ROLES })),
  );
  const { status, json } = await why('web/bot', '--root-url', closed.url);
  assert.deepEqual([status, json[0].grantedNow], [1, null]);
  assert.match(json[0].unchecked[0], /did not give the client "web\/bot" \(status 403\)/);
});

test('--root-url supplies what the files do not fully list, and the environment does not', async t => {
  const { url } = await withUnlistedClients(t);
  const closing = { roleId: 'team:web:ci', scopes: ['assume:team:web:deploy'] };
  const cwd = temporaryFolder(t, {
    proposed: proposal({ [closing.roleId]: closing.scopes }),
    lone: closing,
    extra: { roleId: 'extra', scopes: ['a'] },
    all: ROLES,
  });
  const run = (...args) => command(args, { cwd, env: { TASKCLUSTER_ROOT_URL: url } });
  await eachCaseInTurn(['proposed', 'lone'], async file => {
    const { status, json } = await run('lint', file, '--root-url', url, '--roles-only', '--json');
    assert.deepEqual([status, json.map(({ rule }) => rule), (await run('lint', file)).status], [1, ['cycle'], 0]);
  });
  const { json } = await run('diff', 'extra', '--root-url', url, '--json');
  assert.deepEqual(json.edits, [{ roleId: 'extra', change: 'added', added: ['a'], removed: [] }]);
  const { status, stderr } = await run('check', '--client', 'web/bot', 'docs:read', '--from', 'all', '--root-url', url);
  assert.equal(status, 0);
  assert.match(unwrapped(stderr), /files are taken to have all the roles/);
  for (const flags of [
    ['--root-url', ''],
    ['--timeout', 'soon'],
    ['--root-url', url, '--root-url', `${url}/other`],
  ]) {
    assert.equal((await run('lint', 'all', ...flags)).status, 2, String(flags));
  }
});
