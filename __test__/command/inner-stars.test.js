'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { inDeployment, rolesOf } = require('../support/command');

const ANY_PRIORITY = 'queue:create-task:*:web/*';
const WARNING = /only a final \* is a wildcard/;

/** The words of the line that follows "in its place:". */
const wordsGivenIn = text =>
  text
    .match(/in its\s+place:\n {2}(.*)/)[1]
    .split(' ')
    .map(word => word.replaceAll("'", ''));

test('each command warns of a star before the end, and of no final one', async t => {
  const run = inDeployment(t, { new: { roleId: 'a', scopes: [] } });
  for (const argsWith of [
    scope => ['who', scope],
    scope => ['who', '--any', scope],
    scope => ['who', JSON.stringify({ AnyOf: ['a', scope] })],
    scope => ['check', '--role', 'root', 'a', scope],
    scope => ['check', '--scope', scope, 'a'],
    scope => ['diff', 'new', '--only-scopes', scope],
    scope => ['diff', 'new', '--only-holders', scope],
  ]) {
    const [inner, final] = await Promise.all(['secrets:*:web/a', 'secrets:get:*'].map(one => run(...argsWith(one))));
    assert.match(inner.stdout + inner.stderr, WARNING, String(argsWith));
    assert.doesNotMatch(inner.stdout + inner.stderr, /priority/);
    assert.doesNotMatch(final.stdout + final.stderr, WARNING);
  }
});

test('for a star in place of a priority, the question that it gives finds every priority', async t => {
  const [added] = rolesOf({ a: ['queue:create-task:very-high:web/a'] });
  const run = inDeployment(t, { added });

  const forWho = wordsGivenIn((await run('who', '--any', ANY_PRIORITY)).stderr);
  const { others } = (await run('who', '--any', ...forWho, '--json')).json;
  assert.ok(['team:web:ci', 'team:web:deploy'].every(id => others.some(({ roleId }) => roleId === id)));

  const check = (...args) => run('check', '--role', 'team:web:ci', ...args);
  const typed = await check(ANY_PRIORITY);
  assert.deepEqual([typed.status, (await check(...wordsGivenIn(typed.stderr))).status], [1, 0]);

  const diff = (...args) => run('diff', 'added', '--fail-on', 'gain', ...args);
  const limited = await diff('--only-scopes', ANY_PRIORITY);
  assert.deepEqual([limited.status, (await diff(...wordsGivenIn(limited.stdout))).status], [2, 1]);

  assert.doesNotMatch((await run('who', 'queue:create-task:*:*/linux')).stderr, /in its place/);
});
