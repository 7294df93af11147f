'use strict';

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { test } = require('node:test');
const { filler } = require('../support/builders');
const { eachCaseInTurn } = require('../support/cases');
const { NODE } = require('../support/child');
const { COMMAND, DEPLOYMENT, command, inDeployment } = require('../support/command');
const { PACKAGE, temporaryFolder } = require('../support/folders');
const { needs, needsTools } = require('../support/tools');

test('wrong arguments are exit 2, and an unknown id gets near ones', async t => {
  const run = inDeployment(t);
  await eachCaseInTurn(
    [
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
      [['lint', '--all'], /takes no --all/],
      [['lint', '--timeout', '1', '--timeout', '1'], /give --timeout only once/],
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
    ],
    async ([args, cause]) => {
      const { status, stdout, stderr } = await run(...args);
      assert.deepEqual([status, stdout], [2, ''], args.join(' '));
      assert.match(stderr, cause);
    },
  );
});

test('no arguments print the help, and -V the version', async () => {
  const bare = await command([]);
  assert.deepEqual([bare.status, bare.stdout], [2, (await command(['--help'])).stdout]);
  assert.equal((await command(['-V'])).stdout, `${require(`${PACKAGE}/package.json`).version}\n`);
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
  await eachCaseInTurn(
    [
      ['why', '--client', '--any'],
      ['check', '--task', '--strict'],
      ['expand', '--role ID |', '--all'],
      ['who', '--any', '--client'],
      ['diff', '--only-scopes', '--any'],
      ['lint', '--strict', '--all'],
    ],
    async ([name, own, other]) => {
      const { status, stdout } = await command([name, '--help']);
      assert.deepEqual([status, stdout.includes(own), stdout.includes(other)], [0, true, false], name);
      assert.match(stdout, new RegExp(`Examples:\\n  taskcluster-scopes ${name} `));
      assert.doesNotMatch(stdout, /.{81}/);
    },
  );
});

const IN_SHELL = '"$TESTED_NODE" "$COMMAND"';
const shellOptions = (cwd, env) => ({
  cwd,
  encoding: 'utf8',
  env: { ...process.env, TESTED_NODE: NODE, COMMAND, ...env },
});

test('a closed pipe is quiet', needsTools('sh', 'head'), t => {
  const cwd = temporaryFolder(t, { roles: [{ roleId: 'a', scopes: filler(50_000) }] });
  const script = `(${IN_SHELL} expand --role a --from roles; echo "exit $?" >&2) | head -n 1`;
  const { stdout, stderr } = spawnSync('sh', ['-c', script], shellOptions(cwd));
  assert.deepEqual([stdout, stderr], ['assume:a\n', 'exit 0\n']);
});

test(
  'an answer that the disk takes only a part of is exit 2',
  needs(process.platform !== 'win32', 'needs ulimit'),
  t => {
    const cwd = temporaryFolder(t, { roles: [{ roleId: 'a', scopes: filler(5000) }] });
    const run = limit => {
      const script = `ulimit -f ${limit}; ${IN_SHELL} expand --role a --from roles > answer; echo "exit $?"; tail -n 1 answer`;
      return spawnSync('sh', ['-c', script], shellOptions(cwd));
    };
    assert.equal(run(1000).stdout, 'exit 0\nfiller:999\n');
    assert.match(run(1).stdout, /^exit 2\n/);
    assert.match(run(1).stderr, /cannot write the result/);
  },
);

// macOS and BusyBox have a `script` that takes other options.
const hasScript = needs(spawnSync('script', ['--version']).status === 0, "needs util-linux's script");

test('a terminal gets colour, unless NO_COLOR or --no-color is set', hasScript, t => {
  const cwd = temporaryFolder(t, DEPLOYMENT);
  function printed(NO_COLOR, flag = '') {
    const args = ['-qc', `${IN_SHELL} check --role root queue:a --from roles.json ${flag}`, '/dev/null'];
    return spawnSync('script', args, shellOptions(cwd, { TERM: 'xterm', NO_COLOR })).stdout;
  }
  assert.ok(printed(undefined).includes('\x1b[32m  queue:a'));
  [printed('1'), printed(undefined, '--no-color')].forEach(text => assert.match(text, /^Granted[\r\n -~]+$/));
});
