'use strict';

// The hooks that messages from the queue start, held to trying every small task with a plain matcher of keys.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { assertAllSeen, checkInTurn, joined, oneOf } = require('../support/arbitraries');
const { CERTAIN, MAY, Model, rolesGranting } = require('../support/brute-force');
const { hookOn } = require('../support/command');
const { questionsIn } = require('../support/questions');

const STRANGERS = ['anonymous', 'repo:github.com/o/a:pull-request', 'level-1'];
const OWN_REPOSITORY = 'repo:github.com/c/c:branch:c';
const HOOKS = ['g/a', 'g/b', 'g/c'];
const HOOK_ROLES = HOOKS.map(hook => `hook-id:${hook}`);

const word = oneOf('a', 'b');
const held = oneOf('a', 'b', 'a*', '*');
const forTasks = fc.oneof(
  joined(oneOf('queue:route:'), oneOf('', '', 'a.', 'b.'), held),
  joined(oneOf('queue:scheduler-id:'), held),
  joined(oneOf('queue:create-task:low:'), fc.oneof(oneOf('*', 'a*'), joined(word, oneOf('/'), held))),
);
const words = most => fc.array(oneOf('a', 'b', 'a', 'b', '*', '#'), { minLength: 1, maxLength: most });
const pattern = fc
  .tuple(oneOf('route', 'route', '#', 'primary.#', 'primary.*', 'primary.*.*.*.*'), words(3), oneOf('', '.#', '.#'))
  .map(([start, middle, ending]) => `${start}.${middle.join('.')}${ending}`);
const binding = fc.record({ hook: oneOf(...HOOKS), exchange: oneOf('task-failed', 'task-group-resolved'), pattern });
const grant = fc.oneof(
  { weight: 3, arbitrary: fc.tuple(oneOf(...STRANGERS.slice(1), ...STRANGERS, ...HOOK_ROLES), forTasks) },
  fc.tuple(oneOf(...HOOK_ROLES), oneOf('key')),
);
const grants = fc.array(grant, { minLength: 4, maxLength: 10, size: 'max' });
const bindings = fc.uniqueArray(binding, { minLength: 2, maxLength: 4, selector: JSON.stringify, size: 'max' });

/** Whoever has one scope for tasks has the rest that any task needs, with names that no pattern has. */
const FOR_ANY_TASK = ['queue:create-task:low:z/z', 'queue:create-task:project:none', 'queue:scheduler-id:z'];
const rolesWith = given =>
  rolesGranting([
    ['level-1', 'x'],
    ['vault', 'key'],
    ...given.flatMap(([id, scope]) => [scope, ...(scope === 'key' ? [] : FOR_ANY_TASK)].map(one => [id, one])),
  ]);

function listingOf({ roles, queued }) {
  const bindingsOf = id =>
    queued
      .filter(({ hook }) => hook === id)
      .flatMap(one => hookOn(id, `taskcluster-queue/v1/${one.exchange}`, one.pattern).bindings);
  return { roles, clients: [], hooks: HOOKS.map(id => ({ ...hookOn(id), bindings: bindingsOf(id) })) };
}

test('who and the gate name the hooks that some task of a stranger starts, and how surely', async t => {
  const { ask, write } = questionsIn(t);
  const seen = { certain: 0, may: 0, shut: 0, failed: 0, becameCertain: 0, twoHooks: 0 };
  await checkInTurn(1000, grants, bindings, fc.nat(3), fc.nat(1), async (given, queued, added, bound) => {
    const old = { roles: rolesWith(given.slice(added)), queued: queued.slice(bound) };
    const changed = { roles: rolesWith(given), queued };
    write({ old: listingOf(old), new: listingOf(changed), ok: [] });
    const [before, after] = [old, changed].map(side => {
      const model = new Model(side);
      const withKey = started => HOOK_ROLES.map(id => (model.scopesOf(id).includes('key') && started.get(id)) || 0);
      return [...STRANGERS, OWN_REPOSITORY].map(id => withKey(model.startedByMessages(id)));
    });

    const surest = HOOK_ROLES.map((_, at) => Math.max(...after.map(levels => levels[at])));
    const { json: who } = await ask('who', 'key', '--from', '@new', '--untrusted', 'level-1');
    assert.deepEqual(
      [who.strangers.sort(), who.mayBeOpen.map(({ roleId }) => roleId).sort()],
      [CERTAIN, MAY].map(level => HOOK_ROLES.filter((_, at) => surest[at] === level)),
    );

    const gaining = HOOK_ROLES.filter((_, at) => after.some((levels, one) => levels[at] > before[one][at]));
    const gate = (...args) =>
      ask('diff', '@old', '@new', '--fail-on', 'strangers', '--untrusted', 'level-1', '--accepted', '@ok', ...args);
    const { json } = await gate();
    const named = json.strangerGains.filter(({ scopes }) => scopes.includes('key')).map(({ roleId }) => roleId);
    assert.deepEqual([...new Set(named)].sort(), gaining);
    await gate('--update-accepted');
    await gate('--prune-accepted');
    assert.equal((await gate()).status, 0);

    seen.certain += who.strangers.length;
    seen.may += who.mayBeOpen.length;
    seen.shut += Number(Math.max(...surest) === 0);
    seen.failed += gaining.length;
    seen.becameCertain += Number(before.flat().some((level, at) => level === MAY && after.flat()[at] === CERTAIN));
    seen.twoHooks += json.steps.filter(({ starter }) => starter.startsWith('hook-id:')).length;
  });
  assertAllSeen(seen);
});
