'use strict';

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { test } = require('node:test');
const { filler } = require('../support/builders');
const { eachCaseInTurn } = require('../support/cases');
const { COMMAND, DEPLOYMENT, ENVIRONMENT, command, inDeployment } = require('../support/command');
const { PACKAGE, temporaryFolder } = require('../support/folders');
const { needs, needsTools } = require('../support/tools');

test('wrong arguments are exit 2, and an unknown id gets near ones', async t => {
  const run = inDeployment(t);
  await eachCaseInTurn(
    [
      [[], /Usage: .*COMMAND/],
      [['constructor'], /unrecognized subcommand 'constructor'/],
      [['who'], /Usage: .*who REQUIRED/],
      [['lint', '--nonsense'], /--nonsense/],
      [['lint', '--form', 'x'], /'--form'.*similar argument exists: '--from'/s],
      [['lint', '-json'], /similar argument exists: '--json'/],
      [['dif'], /similar subcommand exists: 'diff'/],
      [['diff', 'a', '--scope', 'b'], /similar argument exists: '--only-scopes'/],
      [['check', '--role', 'root'], /Usage: .*check HOLDER/],
      [['lint', '--role', 'root'], /unexpected argument '--role'/],
      [['lint', '--all'], /unexpected argument '--all'/],
      [['lint', '--timeout', '1', '--timeout', '1'], /--timeout .* cannot be used multiple times/],
      [['lint', '--a\nb\x1b'], /'--a\\u000ab\\u001b'/],
      [['expand'], /name a holder/],
      [['expand', 'project/app/bot'], /Did you mean --client project\/app\/bot\?\nUsage: .*--role ID/],
      [['expand', '$(id)'], /Did you mean --client '\$\(id\)'\?/],
      [['check', 'web/bot', 'a:b'], /name a holder.*\nHOLDER is any mix of --client ID/s],
      [['help', 'wyh'], /similar subcommand exists: 'why'/],
      [['dif', '--help'], /similar subcommand exists: 'diff'/],
      [['why', '.'], /"." is a folder/],
      [['check', '--task', '.'], /"." has no hooks/],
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

const IN_SHELL = '"$COMMAND"';
const shellOptions = (cwd, env) => ({
  cwd,
  encoding: 'utf8',
  env: { ...ENVIRONMENT, COMMAND, ...env },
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

/** Each prints what its shell offers for `taskcluster-scopes diff --fa`. */
const COMPLETING = {
  bash: `source <("$COMMAND" completions bash); COMP_WORDS=(taskcluster-scopes diff --fa); COMP_CWORD=2
    $(complete -p taskcluster-scopes | grep -o '_[a-z_-]*') taskcluster-scopes --fa diff; echo "\${COMPREPLY[@]}"`,
  fish: `$COMMAND completions fish | source; complete --do-complete 'taskcluster-scopes diff --fa'`,
  // Only its editor completes, so this shows the function that the editor would call.
  zsh: `autoload -U compinit; compinit -D -u; source <("$COMMAND" completions zsh); functions $_comps[taskcluster-scopes]`,
};

for (const [shell, script] of Object.entries(COMPLETING)) {
  test(`${shell} completes its options`, needsTools(shell), t => {
    const { stdout, stderr } = spawnSync(shell, ['-c', script], shellOptions(temporaryFolder(t)));
    assert.deepEqual([stdout.includes('--fail-on'), stderr], [true, '']);
  });
}
