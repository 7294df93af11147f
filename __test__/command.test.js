'use strict';

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { test } = require('node:test');
const { filler } = require('./support/builders');
const { NODE } = require('./support/child');
const { COMMAND, DEPLOYMENT, FROM, ROLES, command, rolesOf } = require('./support/command');
const { temporaryFolder } = require('./support/folders');
const { testWithShared } = require('./support/shared');

/** Runs commands on the small deployment, and any other files. */
function inDeployment(t, files) {
  const cwd = temporaryFolder(t, { ...DEPLOYMENT, ...files });
  return (...args) => command([...args, ...FROM], { cwd });
}

test('expand takes any mix of holders, with anonymous unless told not to', async t => {
  const run = inDeployment(t);
  assert.equal((await run('expand', '--scope', 'b', '--scope', 'a')).stdout, 'a\nassume:anonymous\nb\ndocs:read\n');
  const { json } = await run('expand', '--client', 'web/bot', '--role', 'root', '--no-anonymous', '--json');
  assert.deepEqual(json, ['assume:root', 'assume:team:web:ci', 'queue:*', 'secrets:*']);
  assert.match((await run('expand', '--role', 'admin:web')).stdout, /^assume:team:web:\*$/m);
});

test('check gives the chain of roles, or what is missing', async t => {
  const run = inDeployment(t);
  const granted = await run('check', '--client', 'web/old', 'secrets:get:web/ci/a', '{"AnyOf": ["x", "docs:read"]}');
  assert.equal(granted.status, 0);
  assert.equal(
    granted.stdout,
    `Granted to client web/old (disabled, expired).
  docs:read
    holds assume:anonymous
    role anonymous grants docs:read
  secrets:get:web/ci/a
    holds assume:team:web:deploy
    role team:web:deploy grants assume:team:web:ci
    role team:web:ci grants secrets:get:web/ci/*
`,
  );
  const { status, json } = await run('check', '--client', 'web/bot', 'docs:read', 'secrets:get:web/prod/a', '--json');
  assert.deepEqual([status, json.granted, json.missing], [1, false, 'secrets:get:web/prod/a']);
  assert.equal(json.advice.roles[0].roleId, 'team:web:deploy');
});

test('who finds roles and clients, and says through what', async t => {
  const run = inDeployment(t);
  const holders = { roles: ['admin:*', 'root', 'team:web:deploy'], clients: ['static/taskcluster/hooks', 'web/old'] };
  assert.deepEqual((await run('who', 'secrets:get:web/prod/a', '--json')).json, holders);
  assert.deepEqual((await run('who', '{"AllOf": ["docs:read", "secrets:get:web/prod/a"]}', '--json')).json, holders);
  const { stdout } = await run('who', 'secrets:get:web/ci/a');
  assert.match(
    stdout,
    /web\/old \(disabled, expired\)\n +has secrets:get:web\/ci\/\* through team:web:deploy > team:web:ci/,
  );
  assert.match((await run('who', 'docs:read')).stdout, /^Everyone.*3 clients/s);
  assert.equal((await run('who', '{"AnyOf": []}')).status, 1);
});

test('diff groups the holders that change alike', async t => {
  const users = filler(300, 'user:').map(roleId => ({ roleId, scopes: ['assume:base'] }));
  const cwd = temporaryFolder(t, {
    old: [...users, { roleId: 'base', scopes: ['b**', 'gone'] }],
    new: [...users, { roleId: 'base', scopes: ['b*'] }],
  });
  const { status, stdout } = await command(['diff', 'old', 'new'], { cwd });
  assert.equal(status, 1);
  assert.match(
    stdout,
    /^role base \(edited\)\n(role user:\d+\n){5}and 295 more roles.*\n {2}\+ b\*\n {2}- gone\n\n.*301 roles.*\n$/,
  );
  const same = await command(['diff', 'old', 'old', '--json'], { cwd });
  assert.deepEqual([same.status, same.json], [0, { roles: [], clients: [] }]);
});

test("diff lets tc-admin's output replace only what it manages", async t => {
  const resources = [
    { kind: 'Client', clientId: 'web/new', scopes: ['a'] },
    { kind: 'Role', roleId: 'root', scopes: [] },
  ];
  const run = inDeployment(t, { change: { managed: ['Client=web/(?!old)', 'ole=root'], resources }, all: ROLES });
  const { json, stderr } = await run('diff', 'change', '--json');
  assert.deepEqual(json, {
    roles: [],
    clients: [
      {
        clientId: 'web/bot',
        gained: [],
        lost: ['assume:team:web:ci', 'queue:create-task:low:web/*', 'secrets:get:web/ci/*'],
      },
      { clientId: 'web/new', gained: ['a'], lost: [] },
    ],
  });
  assert.match(stderr, /ignoring the role "root"/);
  // A listing of roles alone deletes no client.
  assert.equal((await run('diff', 'all')).status, 0);
});

testWithShared('diff shows the effect of a pull request', 'data/listings/tc-admin.json', async (change, file) => {
  for (const from of [['history'], ['list-roles.json', 'list-clients.json']]) {
    const args = ['diff', '-', '--json', ...from.flatMap(name => ['--from', name])];
    const { json } = await command(args, { cwd: path.dirname(file), input: JSON.stringify(change) });
    const [deleted, ...others] = json.roles;
    assert.deepEqual([deleted.roleId, deleted.gained, deleted.lost.length], ['hook-id:project-app/nightly', [], 4]);
    assert.deepEqual(
      [...others, ...json.clients].map(({ gained, lost }) => [gained, lost]),
      new Array(7).fill([['secrets:get:project/app/*'], []]),
    );
  }
});

const lint = (listing, ...args) => command(['lint', '--from', '-', ...args], { input: JSON.stringify(listing) });

test('lint goes on past every finding', async () => {
  const roles = rolesOf({
    bad: ['a\n', 7, 'b**', 'c*d', 'e,', ' f', 'g:<..>', 'h*', 'hi', 'j', 'j', 'assume:nobody'],
    'starred*': ['k<..><..>', 'l*<..>', 'm<..>*', 'assume:fi<..>'],
    'hidden*': ['n<..>*', 'n<..>/<..>'],
    fine: [],
    one: ['assume:two'],
    two: ['assume:one'],
    everything: ['assume:*'],
    'caf\xe9': [],
  });
  const { status, json } = await lint([...roles, { clientId: 'c', scopes: ['o**', 'p<..>'] }], '--json');
  assert.equal(status, 1);
  assert.ok(json.every(({ message }) => message.length > 0));
  const found = json.map(
    ({ severity, rule, roleId, clientId, scope }) => `${severity} ${rule} ${roleId ?? clientId} ${scope}`,
  );
  assert.deepEqual(found.sort(), [
    'error cycle everything assume:*',
    'error cycle one assume:two',
    'error double-star bad b**',
    'error double-star c o**',
    'error invalid-scope bad 7',
    'error invalid-scope bad a\n',
    'error invalid-scope caf\xe9 assume:caf\xe9',
    'error invalid-scope starred* k<..><..>',
    'error invalid-scope starred* l*<..>',
    'warning inner-star bad c*d',
    'warning redundant bad hi',
    'warning redundant bad j',
    'warning redundant hidden* n<..>/<..>',
    'warning stray-character bad  f',
    'warning stray-character bad e,',
    'warning unknown-role bad assume:nobody',
    'warning unused-parameter bad g:<..>',
    'warning unused-parameter c p<..>',
  ]);
});

test('warnings fail only with --strict, and a partial listing has no unknown roles', async () => {
  const role = { roleId: 'a', scopes: ['assume:b'] };
  const results = [
    lint([role]),
    lint([role], '--strict'),
    lint(role, '--strict'),
    lint({ managed: [], resources: [{ kind: 'Role', ...role }] }, '--strict'),
  ];
  assert.deepEqual(
    (await Promise.all(results)).map(({ status }) => status),
    [0, 1, 0, 0],
  );
});

testWithShared('production roles have no errors, and 13 redundant scopes', 'data/roles.json', async (_, file) => {
  const { status, json } = await command(['lint', '--from', file, '--json']);
  assert.deepEqual([status, json.filter(({ rule }) => rule === 'redundant').length], [0, 13]);
});

test('wrong arguments are trouble, and an unknown id gets near ones', async t => {
  const run = inDeployment(t);
  for (const [args, cause] of [
    [[], /name a command/],
    [['constructor'], /no command "constructor"/],
    [['who'], /usage: .*who REQUIRED/],
    [['lint', '--nonsense'], /--nonsense/],
    [['lint', '--role', 'root'], /takes no --role/],
    [['expand'], /name a holder/],
    [['who', '{"AllOf": "a"}'], /expected an array/],
    [['who', '{AllOf'], /neither a scope nor a JSON expression/],
    [['expand', '--role', 'team:wbe:ci'], /Did you mean:\n {2}"team:web:ci"/],
    [['expand', '--client', 'bot\x1b'], /no client "bot\\u001b".*"web\/bot"/s],
  ]) {
    const { status, stdout, stderr } = await run(...args);
    assert.deepEqual([status, stdout], [2, ''], args.join(' '));
    assert.match(stderr, cause);
  }
});

test('--help fits 80 columns, and has an example of each command', async () => {
  const { status, stdout } = await command(['--help']);
  assert.equal(status, 0);
  assert.doesNotMatch(stdout, /.{81}/);
  ['why', 'check', 'expand', 'who', 'diff', 'lint'].forEach(name =>
    assert.ok(stdout.includes(`taskcluster-scopes ${name} `)),
  );
});

const onLinux = { skip: process.platform !== 'linux' && 'needs sh and util-linux' };
const IN_SHELL = '"$TESTED_NODE" "$COMMAND"';
const shellOptions = (cwd, env) => ({
  cwd,
  encoding: 'utf8',
  env: { ...process.env, TESTED_NODE: NODE, COMMAND, ...env },
});

test('a closed pipe is quiet', onLinux, t => {
  const cwd = temporaryFolder(t, { roles: [{ roleId: 'a', scopes: filler(50_000) }] });
  const script = `(${IN_SHELL} expand --role a --from roles; echo "exit $?" >&2) | head -n 1`;
  const { stdout, stderr } = spawnSync('sh', ['-c', script], shellOptions(cwd));
  assert.deepEqual([stdout, stderr], ['assume:a\n', 'exit 0\n']);
});

const hasScript = { skip: onLinux.skip || (spawnSync('script', ['--version']).status !== 0 && 'needs script') };

test('a terminal gets colour, unless NO_COLOR is set', hasScript, t => {
  const cwd = temporaryFolder(t, DEPLOYMENT);
  const args = ['-qc', `${IN_SHELL} check --role root queue:a --from roles.json`, '/dev/null'];
  const printed = NO_COLOR => spawnSync('script', args, shellOptions(cwd, { TERM: 'xterm', NO_COLOR })).stdout;
  assert.ok(printed(undefined).includes('\x1b[32m  queue:a'));
  assert.match(printed('1'), /^Granted[\r\n -~]+$/);
});
