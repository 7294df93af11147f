'use strict';

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { test } = require('node:test');
const { filler } = require('./support/builders');
const { NODE } = require('./support/child');
const { COMMAND, DEPLOYMENT, command, inDeployment } = require('./support/command');
const { PACKAGE, temporaryFolder } = require('./support/folders');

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

test('wrong arguments are exit 2, and an unknown id gets near ones', async t => {
  const run = inDeployment(t);
  for (const [args, cause] of [
    [[], /name a command/],
    [['constructor'], /no command "constructor"/],
    [['who'], /usage: .*who REQUIRED/],
    [['lint', '--nonsense'], /--nonsense/],
    [['lint', '--form', 'x'], /no option "--form". Did you mean --from\?/],
    [['lint', '-json'], /Did you mean --json\?/],
    [['dif'], /Did you mean diff\?/],
    [['diff', 'a', '--scope', 'b'], /Did you mean --only-scopes\?/],
    [['check', '--role', 'root'], /usage: .*check HOLDER/],
    [['lint', '--role', 'root'], /takes no --role/],
    [['expand'], /name a holder/],
    [['expand', 'project/app/bot'], /Did you mean --client project\/app\/bot\?\nusage: .*--role ID/],
    [['expand', '$(id)'], /Did you mean --client '\$\(id\)'\?/],
    [['check', 'web/bot', 'a:b'], /name a holder.*\nHOLDER is any mix of --client ID/s],
    [['help', 'wyh'], /Did you mean why\?/],
    [['dif', '--help'], /Did you mean diff\?/],
    [['why', '.'], /"." is a folder/],
    [['check', '--task', '.'], /"." is a folder/],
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

test('with no listing, a yes from the scopes given is certain, and a no is exit 2', async () => {
  const yes = await command(['check', '--scope', 'a:*', 'a:b', '--json']);
  assert.deepEqual([yes.status, yes.json.granted, yes.json.unchecked, yes.stderr], [0, true, [], '']);
  const no = await command(['check', '--scope', 'a:*', 'b:c', '--json']);
  assert.deepEqual([no.status, no.json.granted, no.json.missing], [2, null, 'b:c']);
  assert.match(no.stderr, /might grant/);
  for (const args of [
    ['check', '--role', 'a', 'assume:a'],
    ['expand', '--scope', 'a'],
  ]) {
    const { status, stdout } = await command(args);
    assert.deepEqual([status, stdout], [2, '']);
  }
});

test('no arguments print the help, -V the version, and --all is accepted where it is not offered', async t => {
  const bare = await command([]);
  assert.deepEqual([bare.status, bare.stdout], [2, (await command(['--help'])).stdout]);
  assert.equal((await command(['-V'])).stdout, `${require(`${PACKAGE}/package.json`).version}\n`);
  const run = inDeployment(t);
  assert.deepEqual(
    [(await run('lint', '--all')).status, (await run('expand', '--role', 'root', '--all')).status],
    [0, 0],
  );
});

test('--help fits 80 columns, and has an example of each command', async () => {
  const { status, stdout } = await command(['--help']);
  assert.equal(status, 0);
  assert.doesNotMatch(stdout, /.{81}/);
  ['why', 'check', 'expand', 'who', 'diff', 'lint'].forEach(name =>
    assert.ok(stdout.includes(`taskcluster-scopes ${name} `)),
  );
});

test("COMMAND --help has that command's options, and no others", async () => {
  for (const [name, own, other] of [
    ['why', '--client', '--any'],
    ['check', '--task', '--strict'],
    ['expand', '--role ID |', '--all'],
    ['who', '--any', '--client'],
    ['diff', '--only-scopes', '--any'],
    ['lint', '--strict', '--all'],
  ]) {
    const { status, stdout } = await command([name, '--help']);
    assert.deepEqual([status, stdout.includes(own), stdout.includes(other)], [0, true, false], name);
    assert.match(stdout, new RegExp(`Examples:\\n  taskcluster-scopes ${name} `));
    assert.doesNotMatch(stdout, /.{81}/);
  }
});

test('advice offers the narrower role, in place of a starred one that only takes it in', async t => {
  const run = inDeployment(t, { more: [{ roleId: 'team:*', scopes: ['other'] }] });
  const { json } = await run('check', '--scope', 'x', 'secrets:get:web/prod/a', '--json', '--from', 'more');
  assert.deepEqual(json.advice.roles.map(({ roleId }) => roleId).sort(), ['admin:*', 'root', 'team:web:deploy']);
});

test('the least to grant is the first choice of each route, in any order', () => {
  const { leastScopes } = require(`${PACKAGE}/cli/answers/advice/least`);
  const long = 'a-project-with-a-name-that-is-longer-than-any-task-and-its-group';
  const legacy = verb => [`queue:${verb}-task`, `assume:scheduler-id:${long}/g`];
  const routes = [
    ['very-low', 'low', 'medium', 'very-high', 'highest'].map(priority => `queue:create-task:${priority}:a/b`),
    ...['aws-s3', 'azure-table', 'azure-container'].map(store =>
      ['read-only', 'read-write'].map(level => `auth:${store}:${level}:a/b`),
    ),
    ...['schedule', 'rerun', 'cancel'].flatMap(verb =>
      // A holder that has one of the legacy pair is missing only the other.
      [{ AllOf: legacy(verb) }, ...legacy(verb)].map(rest => [
        `queue:${verb}-task:s/g/t`,
        `queue:${verb}-task-in-project:${long}`,
        rest,
      ]),
    ),
    ['queue:change-task-priority:t', `queue:change-task-priority-in-queue:${long}`],
  ];
  for (const choices of routes) {
    for (const AnyOf of choices.flatMap((_, i) =>
      [choices, choices.toReversed()].map(all => [...all.slice(i), ...all.slice(0, i)]),
    )) {
      assert.deepEqual(leastScopes({ AnyOf }), [choices[0]]);
    }
  }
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

test('a terminal gets colour, unless NO_COLOR or --no-color is set', hasScript, t => {
  const cwd = temporaryFolder(t, DEPLOYMENT);
  function printed(NO_COLOR, flag = '') {
    const args = ['-qc', `${IN_SHELL} check --role root queue:a --from roles.json ${flag}`, '/dev/null'];
    return spawnSync('script', args, shellOptions(cwd, { TERM: 'xterm', NO_COLOR })).stdout;
  }
  assert.ok(printed(undefined).includes('\x1b[32m  queue:a'));
  [printed('1'), printed(undefined, '--no-color')].forEach(text => assert.match(text, /^Granted[\r\n -~]+$/));
});
