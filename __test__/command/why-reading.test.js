'use strict';

// Reading refusals out of text.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { inspect } = require('node:util');
const { eachCase } = require('../support/cases');
const { PACKAGE, fixture, jsonFixture } = require('../support/folders');
const { MISSING, asHook, asWorker, block, firstHalf, refusal, secondHalf } = require('../support/refusals');
const { removeGivenScopes } = require('../support/subjects').main;

const { leastScopes } = require(`${PACKAGE}/cli/answers/advice/least`);
const { statementsIn } = require(`${PACKAGE}/cli/refusals/statements`);
const { findRefusals } = require(`${PACKAGE}/cli/refusals/find`);
const { LAYOUTS } = require(`${PACKAGE}/cli/refusals/layouts`);

const stated = ({ clientId, held, missing, required }) => ({ clientId, held, missing, required });
const grantFor = ({ held, missing, required }) => leastScopes(missing ?? removeGivenScopes(held ?? [], required));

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

const RESHAPED = {
  joined: text => `${text.replace(/\s+/g, ' ')}\n`,
  'from a page': text => text.replace(/^```\n/gm, '').replaceAll('`', ''),
  'printed by Node': text => inspect({ message: text }),
};

/** A closing backtick shows where a message ends, so these would make a cut one seem whole. */
const IN_BACKTICKS = {
  'in backticks': text => `It says \`${text.trim()}\`, so what now?`,
  'in backticks, on one line': text => `\`${RESHAPED.joined(text).trim()}\``,
  'in backticks, from a page': text => `\`${RESHAPED['from a page'](text).trim()}\`.`,
};

function assertFinds(text, expected, label) {
  const { refusals, damage } = findRefusals(text);
  assert.deepEqual([refusals.map(stated), damage], [[expected], []], label);
}

/** Tries each kind of damage inside each other one. */
function assertSurvivesDamage(text, expected) {
  for (const [inner, first] of Object.entries(DAMAGE)) {
    for (const [outer, second] of Object.entries(DAMAGE)) {
      assertFinds(second(first(text)), expected, `${inner}, then ${outer}: ${text}`);
    }
  }
}

/** However the text ends, the advice is that of the whole, or there is none. */
function assertNeverGuesses(text, expected) {
  for (let length = 0; length < text.length; length++) {
    for (const found of findRefusals(text.slice(0, length)).refusals) {
      assert.deepEqual(grantFor(found), grantFor(expected), text.slice(0, length));
      assert.ok([null, expected.clientId].includes(found.clientId));
    }
  }
}

for (const folder of ['refusals', 'pastes']) {
  test(`every sample of ${folder}, however damaged or cut`, () => {
    for (const [name, says] of Object.entries(jsonFixture(`samples/${folder}/expected.json`))) {
      const text = fixture(`samples/${folder}/${name}`);
      const [found, ...others] = findRefusals(text).refusals;
      const forms = Object.values({ ...DAMAGE, ...RESHAPED }).map(damage => damage(text));
      if (says === null) {
        forms.forEach(form => assert.deepEqual(findRefusals(form).refusals, [], form));
        continue;
      }
      const { clientId, held } = found;
      assert.deepEqual(
        [says.grant ? { clientId, held, grant: grantFor(found) } : stated(found), others],
        [says, []],
        name,
      );
      assertSurvivesDamage(text, stated(found));
      for (const form of [...forms, ...Object.values(IN_BACKTICKS).map(wrap => wrap(text))]) {
        assertFinds(form, stated(found), form);
        // Each cut is read from the start, so the longest sample is cut in one form only.
        assertNeverGuesses(form.length < 1500 || form === text ? form : '', found);
      }
    }
  });
}

test("each row of the table reads its own sample, and no other row's", () => {
  eachCase(Object.entries(LAYOUTS), ([name, { sample, origin }]) => {
    // A worker's list ends only at the next heading.
    const next = origin?.name === 'worker' ? [LAYOUTS.taskScopes.sample] : [];
    const [first, ...others] = statementsIn(sample + next.join(''));
    assert.deepEqual([first.name, first.problem, others.length], [name, null, next.length]);
  });
});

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
    assertFinds(inspect({ message: text }), says);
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

test('a title that quotes the refusal is no refusal', () => {
  assert.deepEqual(findRefusals(`Client ID c does not have sufficient scopes\n${refusal('c', 'a:b')}`).damage, []);
});

test('what is required is used only if it is whole, near, and accounts for what is missing', () => {
  const alone = { clientId: 'c', held: null, missing: 'a:b', required: null };
  for (const rest of [
    '',
    secondHalf({ AllOf: ['a:b', 'c:d'] }).slice(0, 110),
    secondHalf('c:d'),
    secondHalf({ AnyOf: ['a:b', 'c:d'] }),
    secondHalf({ AllOf: ['a:*'] }),
    'a line of the log\n'.repeat(100) + secondHalf('a:b'),
  ]) {
    assertFinds(firstHalf('c', 'a:b') + rest, alone, rest);
  }
  const required = { AllOf: ['a:*', { AnyOf: ['c:d', 'e:f'] }, { AllOf: ['a:b'] }] };
  assertFinds(refusal('c', 'a:b', required), { ...alone, required });
});

test('a block without its heading needs both its ends', () => {
  const says = { clientId: null, held: null, missing: MISSING, required: MISSING };
  const text = refusal('c', MISSING);
  const start = text.indexOf('{');
  assertFinds(text.slice(start), says);
  for (let cut = start + 1; cut < text.lastIndexOf('expression:'); cut++) {
    assert.deepEqual(findRefusals(text.slice(cut)).refusals, [], text.slice(cut));
  }
  assert.deepEqual(findRefusals(`rets:b\n\`\`\`\n${secondHalf('secrets:b')}`).refusals, []);
  const two = findRefusals(firstHalf('c', 'a:b') + block('c:d') + secondHalf('c:d')).refusals;
  assert.deepEqual(
    two.map(({ clientId, missing }) => [clientId, missing]),
    [
      ['c', 'a:b'],
      [null, 'c:d'],
    ],
  );
});

test('a scope that may be part of one is never read', () => {
  const heading = firstHalf('c', '').split('\n')[0];
  for (const rest of [
    '\na:b',
    '\n```\na:b\n',
    ' a:b any idea?\n',
    '\n```\na:b…\n```\n',
    '\n{"AllOf": ["a:..."]}\n',
    `\na:b\n${secondHalf('a:bc')}`,
  ]) {
    const { refusals, damage } = findRefusals(heading + rest);
    assert.deepEqual([refusals, damage.length], [[], 1], rest);
  }
});

test('a block with a remark or a gap in it may be cut, and is not read', () => {
  const heading = firstHalf('c', '').split('\n')[0];
  const narrowed = list => `credentials have scopes: ${list} authorizedScopes are: \`\`\` b:1 \`\`\``;
  eachCase(
    [
      [`${heading} \`\`\` secrets:get:a \`\`\``, `${heading} \`\`\` secrets:get:a and so on \`\`\``],
      [`${heading} {"AllOf": ["a:1", "a:2"]}`, `${heading} {"AllOf": ["a:1", ... "a:9"]}`],
      [`${heading} \`\`\` "a:b" \`\`\``, `${heading} \`\`\` "a:b…" \`\`\``],
      [narrowed('``` a:1 a:2 ```'), narrowed('``` a:1 (snip) a:2 ```')],
      [narrowed('\na:1\na:2\n\n'), narrowed('\na:1\nand many more\n\n')],
    ],
    ([whole, cut]) => {
      assert.equal(findRefusals(whole).refusals.length, 1);
      const { refusals, damage } = findRefusals(cut);
      assert.deepEqual(refusals, []);
      assert.match(damage.join(), /cut short|cut out/);
    },
  );
});

test("one message's holder is not given to another's client", () => {
  const text = asHook('admin', `and then in another job:\n${refusal('web/bot', 'a:b')}`);
  assert.deepEqual(
    findRefusals(text).refusals.map(({ held }) => held),
    [null],
  );
});

test('an escaped copy is the same refusal, and a plain repeat is another', () => {
  const text = refusal('c', MISSING);
  const counts = [
    text + DAMAGE.escaped(text),
    DAMAGE.escaped(text) + text,
    text + text,
    (text + DAMAGE.escaped(text)).repeat(2),
    text + DAMAGE.escaped(refusal('c', 'a:b')),
  ].map(log => findRefusals(log).refusals.length);
  assert.deepEqual(counts, [1, 1, 2, 2, 2]);
});

test('a closing backtick ends each kind of block, and one inside a fence is part of the scope', () => {
  const heading = firstHalf('c', '').split('\n')[0];
  for (const [text, grant] of [
    ["Action is misconfigured: decision task's scopes do not satisfy a:b/c", ['a:b/c']],
    [`${heading} a:b`, ['a:b']],
    [`${heading} \`a:b\``, ['a:b']],
    ['Feature "a" requires scopes: a:1, and a:2 but task only has scopes: a:2 and b:1', ['a:1']],
    ['credentials have scopes: a:1 authorizedScopes are: a:1 b:1', ['b:1']],
  ]) {
    assert.deepEqual(findRefusals(`See \`${text}\`.`).refusals.map(grantFor), [grant], text);
  }
  assert.equal(findRefusals(firstHalf('c', 'a:b`')).refusals[0].missing, 'a:b`');
});

test("taskgraph's label goes with the message that follows it, and another error is not a damaged refusal", () => {
  const failed = (label, text) => `\nERROR: Could not create '${label}':\n\n${eachLine(line => `    ${line}`)(text)}\n`;
  const other =
    'Schema validation failed!\n\n---\n\n* method: createTask\n* errorCode:  InputValidationError\n* statusCode: 400';
  const log =
    failed('a', refusal('c', 'a:1')) + failed('b', other) + refusal('c', 'a:2') + failed('d', refusal('c', 'a:3'));
  eachCase(Object.values(DAMAGE), damage => {
    const found = findRefusals(damage(log));
    assert.deepEqual([found.refusals.map(({ task }) => task), found.damage], [['a', null, 'd'], []]);
    assert.match(found.otherErrors[0].sentence, /"b" is another error, InputValidationError/);
  });
});
