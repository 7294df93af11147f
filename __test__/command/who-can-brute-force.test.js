'use strict';

// `who`, the gate and the advice, held to each other and to trying every short id.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { assertAllSeen, checkInTurn, joined, oneOf, pieces } = require('../support/arbitraries');
const bruteForce = require('../support/brute-force');
const { questionsIn } = require('../support/questions');
const { patternMatch } = require('../support/subjects').main;

const { EVENTS, FROM_GITHUB, Model, STARTS, gainsOfStrangers, namesUpTo, organisationIds, rolesGranting, strangersIn } =
  bruteForce;

// A hook's name starts with x, so that a parameter can be empty.
const HOOKS = [...'gh'].flatMap(group => namesUpTo(4).map(name => `${group}/x${name}`));
const SIGNED_IN = ['github/9|c', 'mozilla-auth0/c'].map(account => `login-identity:${account}`);
const ORGANISATIONS = ['a', 'c', 'ac', 'bc', 'github', 'githubc', 'project', 'mozilla-auth0'];
const REPOSITORIES = [...['aa', 'bb', 'c'].map(name => `github.com/O/${name}`), 'github.com/c/c'];

const star = oneOf('', '*');
const name = joined(pieces('ab', 1), oneOf('', '', '<..>'), star);
const start = (group, rest) => joined(oneOf(...STARTS, FROM_GITHUB), oneOf(`${group}/x`), rest);
const plainName = joined(pieces('ab', 2), star);
const key = oneOf('key', 'key', 'other');
const ofSignIn = oneOf('github*', 'github/*', 'project/*', 'mozilla-auth0/*', 'github/1|octo', 'a*', 'a/*', 'a');
const outsider = fc.oneof(
  joined(oneOf('repo:github.com/O/'), oneOf('aa', 'bb'), oneOf(':*', ':branch:a', ...EVENTS)),
  oneOf('repo:github.com/O/*', 'anonymous', 'level-1', 'level-3'),
  oneOf('login-identity:*', 'login-identity:github/1|octo', 'github-team:a*', 'github-team:a/*', 'github-org-admin:*'),
);
// Outsiders start hooks in h and g, and those in h start those in g, so every chain ends.
const grant = fc.oneof(
  fc.tuple(outsider, fc.oneof(key, start('g', plainName), start('h', plainName), oneOf('assume:common', 'hooks:*'))),
  fc.tuple(outsider, fc.oneof(start('g', plainName), start('h', plainName))),
  fc.tuple(oneOf('login-identity:*', 'github-team:*', 'github-org-admin:*'), oneOf('assume:own:<..>')),
  fc.tuple(joined(oneOf('own:'), ofSignIn), fc.oneof(key, start('g', plainName))),
  fc.tuple(joined(oneOf('hook-id:h/x'), plainName), fc.oneof(key, start('g', name), start('g', name))),
  fc.tuple(
    joined(oneOf('hook-id:g/x'), plainName),
    fc.oneof(key, oneOf('assume:common'), joined(oneOf('assume:s'), name)),
  ),
  fc.tuple(fc.oneof(oneOf('common'), joined(oneOf('s'), plainName)), key),
);
const policies = fc.dictionary(
  oneOf('github.com/o/aa', 'github.com/O/bb', 'github.com/o/*', '*'),
  oneOf('public', 'public_restricted', 'collaborators'),
  { maxKeys: 3 },
);
const bound = fc.subarray(['g/xa', 'h/xb'], { maxLength: 1 });
const world = fc.record({
  grants: fc.array(grant, { minLength: 5, maxLength: 16, size: 'max' }),
  policies,
  bound: fc.oneof(fc.constant([]), bound),
  untrusted: fc.subarray(['level-1']),
});

/** As tc-admin writes a whole deployment. */
function listingOf({ roles, bound: ids }) {
  const hooks = ids.map(id => ({
    kind: 'Hook',
    hookGroupId: id.split('/')[0],
    hookId: id.split('/')[1],
    bindings: [{ exchange: 'exchange/taskcluster-github/v1/pull-request', routingKeyPattern: '#' }],
    triggerSchema: {},
  }));
  return { managed: ['.*'], resources: [...roles.map(role => ({ kind: 'Role', ...role })), ...hooks] };
}

const sideOf = (given, grants = given.grants) => ({ ...given, roles: rolesGranting([['level-1', 'x'], ...grants]) });
const namesIn = ({ untrusted }, roles) => ({
  repositories: REPOSITORIES,
  others: [...SIGNED_IN, ...organisationIds(ORGANISATIONS, roles), 'github-team:github/1|octo', ...untrusted],
});
const trustOf = ({ untrusted }) => ['--policies', '@policies', ...untrusted.flatMap(id => ['--untrusted', id])];

/** The ids that strangers can act as, and that have the key. */
function havingKey(side) {
  const model = new Model(side, HOOKS);
  const ids = strangersIn(model, model, namesIn(side, side.roles)).flatMap(({ id }) => [id, ...model.hooksOf(id)]);
  return [...new Set(ids)].filter(id => model.scopesOf(id).includes('key'));
}

/** Each id is under some role that is named, and each such role has one of the ids under it. */
function assertNames(roleIds, ids) {
  const unnamed = ids.filter(id => !roleIds.some(roleId => patternMatch(roleId, id)));
  const needless = roleIds.filter(roleId => !ids.some(id => patternMatch(roleId, id)));
  assert.deepEqual({ unnamed, needless }, { unnamed: [], needless: [] });
}

test('the advice warns of a place exactly if who and the gate find that a grant there reaches strangers', async t => {
  const { ask, write } = questionsIn(t);
  const seen = { safe: 0, direct: 0, signIn: 0, hook: 0, twoHooks: 0, binding: 0, untrusted: 0 };
  await checkInTurn(500, world, fc.nat(), async (given, pick) => {
    const grants = given.grants.filter(([, scope]) => scope !== 'key');
    const old = sideOf(given, grants);
    const refused = old.roles[pick % old.roles.length].roleId;
    write({ old: listingOf(old), policies: given.policies });
    const { advice } = (await ask('check', 'key', '--role', refused, '--from', '@old', ...trustOf(given))).json;
    const [{ roleId: place, openToStrangers }] = advice.grantTo;
    const changed = sideOf(given, [...grants, [place, 'key']]);
    write({ new: listingOf(changed) });
    const expected = havingKey(changed);
    const isOpen = expected.length > 0;

    const who = await ask('who', 'key', '--from', '@new', ...trustOf(given));
    const gate = await ask(
      'diff',
      '@old',
      '@new',
      '--fail-on',
      'strangers',
      '--old-policies',
      '@policies',
      ...trustOf(given),
    );
    assert.deepEqual([who.json.strangers.length > 0, gate.status, openToStrangers], [isOpen, Number(isOpen), isOpen]);
    assert.ok(new Model(changed).scopesOf(refused).includes('key'));
    assertNames(gate.json.strangers, expected);
    assertNames(who.json.strangers, expected);

    const { steps } = gate.json;
    seen.safe += Number(!isOpen);
    seen.direct += Number(isOpen && steps.length === 0);
    seen.signIn += Number(isOpen && place.startsWith('own:'));
    seen.hook += steps.length;
    seen.twoHooks += steps.filter(({ starter }) => starter?.startsWith('hook-id:')).length;
    seen.binding += steps.filter(({ scope }) => scope === null).length;
    seen.untrusted += steps.filter(({ starter }) => starter === 'level-1').length;
  });
  assertAllSeen(seen);
});

test('for any edit to roles, bindings and policies, the gate and who name what strangers gain and have', async t => {
  const { ask, write } = questionsIn(t);
  const seen = { passed: 0, throughHook: 0, nothingNew: 0 };
  const earlier = fc.record({ policies, bound }, { requiredKeys: [] });
  await checkInTurn(700, world, earlier, fc.nat(3), fc.nat(2), async (given, differences, added, removed) => {
    const old = sideOf({ ...given, ...differences }, given.grants.slice(added));
    const changed = sideOf(given, given.grants.slice(0, given.grants.length - removed));
    write({ old: listingOf(old), new: listingOf(changed), policies: given.policies, was: old.policies, ok: [] });
    const gate = (...args) =>
      ask('diff', '@old', '@new', '--fail-on', 'strangers', '--old-policies', '@was', ...trustOf(given), ...args);

    const [before, after] = [old, changed].map(side => new Model(side, HOOKS));
    const gaining = gainsOfStrangers(before, after, namesIn(given, [...old.roles, ...changed.roles])).flatMap(
      ([id, scope]) => (scope === 'key' ? id : []),
    );
    const { status, json } = await gate('--only-scopes', 'key');
    assert.equal(status === 1, gaining.length > 0);
    assertNames(json.strangers, gaining);
    const who = await ask('who', 'key', '--from', '@new', ...trustOf(given));
    assertNames(who.json.strangers, havingKey(changed));

    await gate('--accepted', '@ok', '--update-accepted');
    assert.equal((await gate('--accepted', '@ok')).status, 0);

    seen.passed += Number(status === 0);
    seen.throughHook += json.steps.length;
    seen.nothingNew += Number(status === 0 && havingKey(changed).length > havingKey(old).length);
  });
  assertAllSeen(seen);
});
