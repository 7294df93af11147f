'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { isDeepStrictEqual } = require('node:util');
const { DEPLOYMENT, FROM, command } = require('./support/command');
const { PACKAGE, temporaryFolder } = require('./support/folders');
const { testWithShared } = require('./support/shared');

const { findRefusals } = require(`${PACKAGE}/cli/refusals/find`);

const block = value => `\n\n\`\`\`\n${typeof value === 'string' ? value : JSON.stringify(value, null, 2)}\n\`\`\`\n\n`;
const refusal = (clientId, missing, required = missing) =>
  `Client ID ${clientId} does not have sufficient scopes and is missing the following scopes:${block(missing)}` +
  `This request requires the client to satisfy the following scope expression:${block(required)}---\n\n* statusCode: 403\n`;
const asHook = (roleId, text) =>
  `The role \`${roleId}\` does not have sufficient scopes to create the task:\n\n${text}`;
const asWorker = (required, held) =>
  `Feature "mounts" requires scopes:\n\n${required}\n\nbut task only has scopes:\n\n${held}\n\nYou probably should add some scopes to it\n`;

const MISSING = {
  AllOf: [
    'secrets:get:web/prod/key',
    { AnyOf: ['highest', 'high'].map(level => `queue:create-task:${level}:web/linux`) },
  ],
};
const stated = ({ clientId, held, missing, required }) => ({ clientId, held, missing, required });

const eachLine = change => text => text.split('\n').map(change).join('\n');
const DAMAGE = {
  none: text => text,
  CRLF: text => text.replaceAll('\n', '\r\n'),
  colour: eachLine(line => `\x1b[1;31m${line}\x1b[0m`),
  quoted: eachLine(line => `> ${line}`),
  logged: eachLine((line, i) => `[task 2026-01-01T00:00:${10 + (i % 50)}.000Z] ${line} `),
  timed: eachLine(line => `04:05:06     INFO - ${line}`),
  escaped: text => `{"level":"error","message":${JSON.stringify(text)}}\n`,
  chat: text => `Any idea? {I got this}\n\n${text}\nThanks: [me]\n`,
};

function assertFinds(text, expected, label) {
  assert.deepEqual(findRefusals(text), { refusals: [expected], damage: [] }, label);
}

/** Tries each kind of damage inside each other one. */
function assertSurvivesDamage(text, expected) {
  for (const [inner, first] of Object.entries(DAMAGE)) {
    for (const [outer, second] of Object.entries(DAMAGE)) {
      assertFinds(second(first(text)), expected, `${inner}, then ${outer}: ${text}`);
    }
  }
}

/** However the text ends, what is found is what the whole says. */
function assertNeverGuesses(text, expected) {
  for (let length = 0; length < text.length; length++) {
    const { refusals } = findRefusals(text.slice(0, length));
    assert.ok(
      refusals.every(found => isDeepStrictEqual(found, expected)),
      text.slice(0, length),
    );
  }
}

testWithShared(
  'it reads every sample, however damaged or cut',
  'data/refusals/expected.json',
  async (expected, file) => {
    for (const [name, says] of Object.entries(expected)) {
      const sample = path.join(path.dirname(file), name);
      const { status, json } = await command(['why', sample, '--json']);
      assert.deepEqual([status, json.map(stated)], [1, [says]], name);
      assertSurvivesDamage(fs.readFileSync(sample, 'utf8'), says);
      assertNeverGuesses(fs.readFileSync(sample, 'utf8'), says);
    }
  },
);

test('each layout is read with its lines joined, without fences, and under a prefix of any kind', () => {
  for (const missing of [MISSING, 'a:b']) {
    const says = { clientId: 'c', held: ['assume:h'], missing, required: missing };
    const text = asHook('h', refusal('c', missing));
    const [joined, unfenced] = [form => form.replace(/\s+/g, ' '), form => form.replace(/```\n/g, '')];
    for (const form of [text, joined(text), unfenced(text), joined(unfenced(text))]) {
      assertSurvivesDamage(form, says);
      assertNeverGuesses(form, says);
    }
    for (const form of [
      joined(DAMAGE.quoted(text)),
      joined(DAMAGE.logged(text)),
      eachLine((line, i) => `web_1 | 10:${i} ERROR - ${line}`)(text),
    ]) {
      assertFinds(form, says, form);
    }
    assertFinds(require('node:util').inspect({ message: text }), says);
  }
});

test('a list of held scopes is read from one escaped line, and an unknown prefix is never taken for a scope', () => {
  const text = `Taskcluster-GitHub attempted to create a task for this event with the following scopes:${block(['a:1'])}`;
  const says = { clientId: 'c', held: ['a:1'], missing: 'a:b', required: 'a:b' };
  assertFinds(JSON.stringify((text + refusal('c', 'a:b')).replace(/\s+/g, ' ')), says);
  const heading = 'This request requires Taskcluster credentials that satisfy the following scope expression:';
  assert.deepEqual(findRefusals(eachLine(line => `host:1 | ${line}`)(`${heading}\n\na:b\n`)).refusals, []);
});

test("a worker's alternatives, and its word for no scopes", () => {
  assertFinds(asWorker('(a:1 and a:2), or\nb:1', '<no scopes>'), {
    clientId: null,
    held: [],
    missing: null,
    required: { AnyOf: [{ AllOf: ['a:1', 'a:2'] }, 'b:1'] },
  });
});

test('a title that quotes the refusal is no refusal, and halves of two are not joined', () => {
  assert.deepEqual(findRefusals(`Client ID c does not have sufficient scopes\n${refusal('c', 'a:b')}`).damage, []);
  const [start, end] = refusal('c', MISSING).split(/(?=This request)/);
  assert.deepEqual(findRefusals(start + 'a line of the log\n'.repeat(100) + end).refusals, []);
});

test('text with no refusal, or one cut short, is trouble', async () => {
  const whole = refusal('c', MISSING);
  for (const [input, cause] of [
    ['', /no refusal/],
    ['It failed: InsufficientScopes', /no refusal/],
    [whole.slice(0, 150), /missing expression is cut short/],
    [whole.slice(0, whole.indexOf('This request')), /cut short before the required/],
    [whole.slice(150), /cut short at its beginning/],
    [refusal('c', { Some: [] }), /no scope expression/],
  ]) {
    const { status, stdout, stderr } = await command(['why'], { input });
    assert.deepEqual([status, stdout], [2, '']);
    assert.match(stderr, cause);
  }
  const { status, json, stderr } = await command(['why', '--json'], { input: whole + whole.slice(0, 150) });
  assert.deepEqual([status, json.length], [2, 1]);
  assert.match(stderr, /refusal 2: .*cut short/);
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
`,
  );
});

test('with roles it gives the closest scope, and the roles with administrators last', async t => {
  const options = { cwd: temporaryFolder(t, DEPLOYMENT), input: refusal('web/bot', MISSING) };
  const { stdout } = await command(['why', ...FROM], options);
  assert.match(stdout, /still not granted/);
  assert.match(stdout, /queue:create-task:low:web\/\*\n +has …:low:… against the needed …:high:…/);
  assert.match(stdout, /first:\n {2}team:web:deploy\n.*admin:\* \(administrator\)\n +assume:admin:web is enough\n/s);
  assert.match(stdout, /root \(administrator\)/);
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
