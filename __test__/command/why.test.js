'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { filler } = require('../support/builders');
const { eachCaseInTurn } = require('../support/cases');
const { DEPLOYMENT, FROM, command, unwrapped } = require('../support/command');
const { fixture, fixturePath, jsonFixture, temporaryFolder } = require('../support/folders');
const { MISSING, asHook, asWorker, firstHalf, refusal } = require('../support/refusals');

test('it advises on every paste that can safely be read', async () => {
  for (const [name, says] of Object.entries(jsonFixture('samples/pastes/expected.json'))) {
    const { status, stdout } = await command(['why', fixturePath(`samples/pastes/${name}`), '--json']);
    const found = JSON.parse(stdout || '[]').map(({ clientId, held, advice }) => ({
      clientId,
      held,
      grant: advice.grant,
    }));
    assert.deepEqual([status, found], says ? [1, [says]] : [2, []], name);
  }
});

test('text with no refusal, or with its missing scopes cut short, is exit 2', async () => {
  const whole = refusal('c', MISSING);
  await eachCaseInTurn(
    [
      ['', /no refusal/],
      ['It failed: InsufficientScopes', /no refusal/],
      [whole.slice(0, 150), /missing expression is cut short/],
      [whole.slice(150), /cut short at its beginning/],
      [refusal('c', { Some: [] }), /no scope expression/],
      ['{"AllOf": ["a:b"]} or {"AllOf": ["c:d"]}', /not the missing expression alone/],
    ],
    async ([input, cause]) => {
      const { status, stdout, stderr } = await command(['why'], { input });
      assert.deepEqual([status, stdout], [2, '']);
      assert.match(stderr, cause);
    },
  );
  const { status, json, stderr } = await command(['why', '--json'], { input: whole + whole.slice(0, 150) });
  assert.deepEqual([status, json.length], [1, 1]);
  assert.match(stderr, /refusal 2: .*cut short/);
});

test('it says what it went without, or took for granted', async () => {
  await eachCaseInTurn(
    [
      [firstHalf('c', 'a:b'), /lacks its second part.*more may be missing/],
      ['Any idea? {"AnyOf": ["a:b"]}', /taken to be what is missing/],
    ],
    async ([input, said]) => {
      const { status, stdout } = await command(['why'], { input });
      assert.equal(status, 1);
      assert.match(unwrapped(stdout), said);
    },
  );
});

test('without roles it lays the expression out, and a repeat in a large log is counted', async () => {
  const noise = '[task 2026-01-01T00:00:00.000Z] compiling "scopes" {\n'.repeat(200_000);
  const { status, stdout } = await command(['why'], { input: (noise + refusal('web/bot', MISSING)).repeat(2) + noise });
  assert.equal(status, 1);
  assert.equal(
    stdout,
    `Client web/bot was refused 2 times.
It was missing:
  all of
    secrets:get:web/prod/key
    one of
      queue:create-task:highest:web/linux
      queue:create-task:high:web/linux

The least to grant:
  queue:create-task:high:web/linux
  secrets:get:web/prod/key

Add it to:
  client web/bot
`,
  );
});

test('with roles it gives the priority that is allowed, and the roles with administrators last', async t => {
  const options = { cwd: temporaryFolder(t, DEPLOYMENT), input: refusal('web/bot', MISSING) };
  const { stdout } = await command(['why', ...FROM], options);
  assert.match(stdout, /still not granted/);
  assert.match(stdout, /queue:create-task:low:web\/linux in place of …:high:…/);
  assert.match(stdout, /scopes:\n {2}team:web:deploy brings 2 .*\n {2}root \(administrator\) brings 2 .*\n$/);
});

test('the holder is what the text names, then the client, unless the options name one', async t => {
  const cwd = temporaryFolder(t, DEPLOYMENT);
  const hooks = refusal('static/taskcluster/hooks', MISSING);
  for (const [input, holder, expected] of [
    [asHook('hook-id:web/nightly', hooks), [], [1, false]],
    [asHook('team:web:deploy', hooks), [], [0, true]],
    [hooks, [], [1, null]],
    [hooks, ['--role', 'root'], [0, true]],
    [refusal('web/bot', 'docs:read'), [], [0, true]],
    [refusal('web/bot', 'docs:read'), ['--no-anonymous'], [1, false]],
    [refusal('task-client/temporary', MISSING), [], [1, null]],
    [asWorker('secrets:get:web/ci/a', 'assume:team:web:ci'), [], [0, true]],
    // A worker does not add anonymous.
    [asWorker('docs:read', 'assume:team:web:ci'), [], [1, false]],
    [asWorker('docs:read', 'assume:team:web:ci'), ['--role', 'root'], [1, false]],
    // The second half is from another message.
    [refusal('web/bot', 'secrets:get:web/prod/a', 'docs:read'), [], [1, false]],
    // No holder is named, so it is not taken to be anonymous.
    ['{"AllOf": ["docs:read"]}', [], [1, null]],
  ]) {
    const { status, json } = await command(['why', '--json', ...FROM, ...holder], { cwd, input });
    assert.deepEqual([status, json[0].grantedNow], expected, input);
  }
});

test('it never suggests a wildcard, and prints no control character', async () => {
  const input = refusal('c\x07', { AllOf: ['a:*', { AnyOf: ['b:*', 'b:\x1b]0;\x9b\u202e'] }] });
  const { json, stdout: printedJson } = await command(['why', '--json'], { input });
  assert.deepEqual([json[0].advice.grant, json[0].advice.requestedWildcards], [['b:\x1b]0;\x9b\u202e'], ['a:*']]);
  const { stdout } = await command(['why'], { input });
  assert.ok(stdout.includes('b:\\u001b]0;\\u009b\\u202e'));
  assert.match(stdout + printedJson, /^[\n -~]+$/);
});

test('for a client that holds what it was refused, it names both causes', async t => {
  const options = { cwd: temporaryFolder(t, DEPLOYMENT), input: refusal('web/bot', 'docs:read') };
  const { stdout } = await command(['why', ...FROM], options);
  assert.match(unwrapped(stdout), /granted since, or .* authorizedScopes or temporary credentials/);
});

test('for a refusal that is granted by now, the text says how much was checked, and has no advice', async t => {
  const cwd = temporaryFolder(t, DEPLOYMENT);
  const asDeploy = text => asHook('team:web:deploy', text);
  const hooks = 'static/taskcluster/hooks';
  const [one, other] = ['a', 'b'].map(name => refusal('web/bot', `secrets:get:web/ci/${name}`));
  const certificate = "ext.certificate issuer `web/bot` doesn't have `docs:read` for supplied clientId.";
  await eachCaseInTurn(
    [
      [asDeploy(refusal(hooks, MISSING)), 0, /By now all that was required is granted. $/],
      [asDeploy(firstHalf(hooks, MISSING)), 0, /By now what was missing is granted. .*more may be missing/],
      [certificate, 0, /It holds what was missing. That was granted since./],
      [one + other, 0, /refused 2 times. It holds all that was required. Either/],
      [one + refusal('web/bot', 'a:b'), 1, /holds what 1 of these were missing. .* grant: a:b Add/],
    ],
    async ([input, expected, said]) => {
      const { status, stdout } = await command(['why', ...FROM], { cwd, input });
      assert.equal(status, expected);
      assert.match(unwrapped(stdout), said);
      assert.equal(stdout.includes('to grant'), expected === 1);
    },
  );
});

test('a signed-in user has their login-identity role, and groups that are unknown', async t => {
  const cwd = temporaryFolder(t, { roles: [{ roleId: 'login-identity:*', scopes: ['own:<..>'] }] });
  await eachCaseInTurn(['github/1|octo', 'mozilla-auth0/ad|LDAP|octo'], async clientId => {
    const why = missing =>
      command(['why', '--from', 'roles'], { cwd, input: refusal(clientId, missing, { AllOf: [missing, 'by:group'] }) });
    const [own, other] = [await why(`own:${clientId}`), await why('other:a')];
    assert.deepEqual([own.status, other.status], [0, 1]);
    assert.match(
      unwrapped(other.stdout),
      /groups are unknown.*The least to grant: other:a Add it to: role login-identity:\S+ \(as a new role\) $/,
    );
  });
});

test('a scope that is only mentioned gets the commands to ask about it', async () => {
  const input =
    'At 10:00:00 the hook fails on missing scope `secrets:get:app/key`. See https://a.example/b:c:d, or queue:route:a.b.';
  const { status, stdout, stderr } = await command(['why'], { input });
  assert.deepEqual([status, stdout], [2, '']);
  assert.deepEqual(stderr.match(/(?<= {2}taskcluster-scopes ).*/g), [
    'check secrets:get:app/key --client ID',
    'check queue:route:a.b --client ID',
    'who secrets:get:app/key',
    'who queue:route:a.b',
  ]);
});

test("the GitHub service's comment on another error is not called a refusal", async () => {
  const [opening] = fixture('samples/pastes/github-cancel.txt').split('Client ID');
  const input = `${opening}No task group\n\n---\n\n* method: sealTaskGroup\n* errorCode:  ResourceNotFound\n`;
  const { status, stderr } = await command(['why'], { input });
  assert.equal(status, 2);
  assert.match(stderr, /another error, ResourceNotFound/);
  assert.doesNotMatch(stderr, /cut short/);
  assert.match((await command(['why'], { input: opening })).stderr, /cut short/);
});

test('the refusals of one client are one answer in the text, and an entry each in JSON', async t => {
  const labels = filler(5, 'build-');
  const revision = 'a1b2c3d4e5'.repeat(4);
  const input = labels
    .map(label => {
      const missing = { AllOf: [`queue:route:index.web.revision.${revision}.${label}`, ...MISSING.AllOf] };
      return `ERROR: Could not create '${label}':\n\n${refusal('web/bot', missing)}\n`;
    })
    .join('');
  const options = { cwd: temporaryFolder(t, DEPLOYMENT), input };
  const { json } = await command(['why', '--json', ...FROM], options);
  assert.deepEqual(
    json.map(({ task }) => task),
    labels,
  );
  const { stdout } = await command(['why', ...FROM], options);
  assert.ok(stdout.split('\n').length < 60);
  assert.ok(stdout.startsWith(`Client web/bot was refused 5 times.\nIt could not create:\n  ${labels.join('\n  ')}\n`));
  assert.match(
    stdout,
    /grant:\n {2}queue:create-task:high:web\/linux\n( {2}queue:route:.*\n){5}[^]*wider.*\n {2}queue:route:index.web.revision.\*\n\n/,
  );
  assert.equal((await command(['why', '--all', ...FROM], options)).stdout.match(/It was missing/g).length, 5);
});
