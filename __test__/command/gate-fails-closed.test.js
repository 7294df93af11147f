'use strict';

// A change that fails the gate does not pass it when a part of the input is hidden.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { assertAllSeen, checkInTurn, joined, oneOf } = require('../support/arbitraries');
const { rolesGranting } = require('../support/brute-force');
const { hookOn, serve } = require('../support/command');
const { questionsIn } = require('../support/questions');

const HOOKS = ['g/a', 'g/b', 'h/a'];
const REPOSITORY = 'github.com/org/app';

const key = oneOf('secrets:key', 'secrets:key', 'other:key', 'assume:common', 'queue:claim-work:a/b');
const start = joined(oneOf('hooks:trigger-hook:'), oneOf(...HOOKS, 'g/*'));
const grant = fc.oneof(
  fc.tuple(oneOf('anonymous', 'level-1', `repo:${REPOSITORY}:pull-request`, 'github-team:*'), fc.oneof(key, start)),
  fc.tuple(joined(oneOf('hook-id:'), oneOf(...HOOKS, 'g/*')), fc.oneof(key, key, start)),
  fc.tuple(oneOf('common'), oneOf('secrets:key')),
);
const binding = fc.option(
  fc.tuple(
    oneOf('taskcluster-github/v1/pull-request', 'taskcluster-queue/v1/task-completed', 'hgpushes/v2'),
    oneOf('#', 'a.#'),
  ),
  { freq: 2 },
);
const policy = oneOf('public', 'public_restricted', 'collaborators');
const change = fc.record({
  grants: fc.array(grant, { minLength: 3, maxLength: 8 }),
  added: fc.nat(2),
  bindings: fc.tuple(binding, binding, binding),
  rebound: fc.option(fc.tuple(fc.nat(2), binding), { freq: 2 }),
  policies: fc.oneof(
    policy.map(word => [word, word]),
    fc.tuple(policy, policy),
  ),
  options: fc
    .subarray([
      ['--untrusted', 'level-1'],
      ['--only-scopes', 'secrets:'],
    ])
    .map(some => some.flat()),
});

function sidesOf({ grants, added, bindings, rebound, policies }) {
  const sideWith = (kept, bound, word) => ({
    roles: rolesGranting([['level-1', 'secrets:own'], ...kept]),
    hooks: HOOKS.map((id, i) => hookOn(id, ...(bound[i] ?? []))),
    policies: { [REPOSITORY]: word },
  });
  const changed = rebound ? bindings.with(...rebound) : bindings;
  return { old: sideWith(grants.slice(added), bindings, policies[0]), new: sideWith(grants, changed, policies[1]) };
}

/** Each side as a history repository. */
const filesOf = sides =>
  Object.fromEntries(
    Object.entries(sides).flatMap(([side, { roles, hooks, policies }]) => [
      ...roles.map((role, i) => [`${side}/Roles/${i}`, role]),
      ...hooks.map((hook, i) => [`${side}/Hooks/${i}`, hook]),
      [`${side}-policies`, policies],
    ]),
  );

const withoutFiles = (files, unwanted) =>
  Object.fromEntries(Object.entries(files).filter(([name]) => !unwanted.test(name)));
const OLD_POLICIES = ['--old-policies', '@old-policies'];
const USUAL = ['@old', '@new', ...OLD_POLICIES];

/** Each gives the files and arguments with something hidden, or `null` if that would make it another change. */
const HIDINGS = {
  damaged(files, pick) {
    const name = pick(Object.keys(files));
    return [{ ...files, [name]: pick(['', '{"hookId": "a", ', '{"a": 1}', '[7]']) }, USUAL];
  },
  twice(files, pick) {
    const [side, id] = [pick(['old', 'new']), pick(HOOKS)];
    const copy = pick([hookOn(id), hookOn(id, 'taskcluster-github/v1/pull-request')]);
    return [{ ...files, [`${side}/Hooks/${pick(['!', 'z'])}`]: copy }, USUAL];
  },
  noHooksOnOneSide: (files, pick) => [withoutFiles(files, pick([/^old\/Hooks/, /^new\/Hooks/])), USUAL],
  // Without the hooks, an edit to one is no part of the change.
  noHooks: (files, pick, { rebound }) => (rebound ? null : [withoutFiles(files, /Hooks/), USUAL]),
  noOldPolicies: files => [files, ['@old', '@new']],
  singleFiles(files, pick) {
    const renamed = Object.entries(files).map(([name, value]) => [name.replace('old/Roles', 'old/some'), value]);
    return [Object.fromEntries(renamed), [pick(['@old', '@old/some', '@old/some/0']), '@new', ...OLD_POLICIES]];
  },
};

/** A deployment that has the old side, and answers with an error where `state` says so. */
async function deploymentOf(t, state) {
  const { url } = await serve(t, (request, response) => {
    const { roles, hooks } = state.old;
    const group = request.url.match(/hooks\/v1\/hooks\/(.+)/)?.[1];
    const body = group
      ? { hooks: hooks.filter(hook => hook.hookGroupId === group) }
      : { roles, clients: [], groups: ['g', 'h'] };
    response.writeHead(state.failing?.test(request.url) ? state.status : 200).end(JSON.stringify(body));
  });
  return url;
}

test('whatever fails for strangers fails the wider gates, and does not pass with a part hidden', async t => {
  const { ask, write, clear } = questionsIn(t);
  const state = {};
  const url = await deploymentOf(t, state);
  const seen = { ...Object.fromEntries(Object.keys(HIDINGS).map(name => [name, 0])), 403: 0, 500: 0 };
  await checkInTurn(400, change, fc.infiniteStream(fc.nat()), async (given, numbers) => {
    const pick = items => items[numbers.next().value % items.length];
    const sides = sidesOf(given);
    async function statusOf(files, args, failOn = 'strangers') {
      clear();
      write(files);
      return (await ask('diff', ...args, '--policies', '@new-policies', ...given.options, '--fail-on', failOn)).status;
    }
    const files = filesOf(sides);
    const status = await statusOf(files, USUAL);
    fc.pre(status === 1);
    assert.deepEqual([await statusOf(files, USUAL, 'gain'), await statusOf(files, USUAL, 'change')], [1, 1]);

    for (const [name, hide] of Object.entries(HIDINGS)) {
      const hidden = hide(files, pick, given);
      const left = hidden && (await statusOf(...hidden));
      assert.notEqual(left, 0, `${name}: ${JSON.stringify(hidden)}`);
      seen[name] += Number(left === 2);
    }

    const fetched = ['@new', '--root-url', url, ...OLD_POLICIES];
    Object.assign(state, { old: sides.old, failing: null });
    assert.equal(await statusOf(files, fetched), 1);
    // A 500 is tried again for over a second.
    Object.assign(state, {
      failing: pick([/hooks/, /hooks\/g/, /roles/]),
      status: pick([...Array(39).fill(403), 500]),
    });
    const left = await statusOf(files, fetched);
    assert.notEqual(left, 0);
    seen[state.status] += Number(left === 2);
  });
  assertAllSeen(seen);
});
