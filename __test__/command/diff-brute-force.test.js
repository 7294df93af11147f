'use strict';

// What `diff` says of a random edit, against expanding every short id.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { assertAllSeen, check, endings, joined, oneOf, pieces } = require('../support/arbitraries');
const { PACKAGE } = require('../support/folders');
const { RoleResolver, ScopeSet, patternMatch } = require('../support/subjects').main;

const { compare } = require(`${PACKAGE}/cli/answers/diff`);
const { entriesAccepting } = require(`${PACKAGE}/cli/answers/diff/accepted`);
const { policiesIn } = require(`${PACKAGE}/cli/input/policies`);

function ask(sides, { scopes = [], holders = [], failOn = null, words = {}, oldWords = words, accepted = null }) {
  const before = { ...sides.before, policies: policiesIn(oldWords, 'old') };
  const after = { ...sides.after, policies: policiesIn(words, 'new') };
  const result = compare({ ...sides, before, after }, { limits: { scopes, holders }, failOn, accepted });
  return { ...result, toAccept: entriesAccepting(result.unaccepted) };
}

/** Calls `verify` with the two sides of each edit, in which one of some `[roleId, scope]` is added or removed. */
function checkEdits(runs, grant, verify, files = fc.constant({})) {
  const grants = fc.array(grant, { minLength: 4, maxLength: 16, size: 'max' });
  check(runs, grants, fc.boolean(), files, (all, isAdded, given) => {
    const sideOf = kept => {
      const scopesOf = roleId => kept.filter(([other]) => other === roleId).map(([, scope]) => scope);
      const roles = new Map(kept.map(([roleId]) => [roleId, { id: roleId, roleId, scopes: scopesOf(roleId) }]));
      return { roles, clients: new Map(), resolver: new RoleResolver([...roles.values()]) };
    };
    const [before, after] = (isAdded ? [all.slice(1), all] : [all, all.slice(1)]).map(sideOf);
    const changeTo = id =>
      new ScopeSet(before.resolver.expand([`assume:${id}`])).diff(after.resolver.expand([`assume:${id}`]));
    verify({ before, after, omissions: [], unseenClients: null }, changeTo, given);
  });
}

// Roles lead only to those under s, so that there is no cycle.
const scopeFrom = (...starts) =>
  joined(oneOf(...starts), pieces('ab', 1), oneOf('', '<..>', '<..>'), pieces('ab', 1), oneOf('', '', '*'));

test('if it finds no change or no gain, within any limits, then no id has one', () => {
  const id = start => joined(oneOf(start), pieces('ab', 2), oneOf('', '*', '*'));
  const grant = fc.oneof(fc.tuple(id('r'), scopeFrom('x', 'y', 'assume:s')), fc.tuple(id('s'), scopeFrom('x', 'y')));
  const everyId = endings('abc*', 3).flatMap(ending => [`r${ending}`, `s${ending}`]);
  const seen = { quiet: 0, passed: 0, unlisted: 0 };
  checkEdits(1500, grant, (sides, changeTo) => {
    if (!ask(sides, {}).fails) {
      seen.quiet++;
      everyId.forEach(id => assert.deepEqual(changeTo(id), { gained: [], lost: [] }, id));
    }
    const { fails, answer } = ask(sides, { scopes: ['x'], holders: ['ra'], failOn: 'gain' });
    seen.unlisted += answer.unlisted.length;
    if (!fails) {
      seen.passed++;
      for (const id of everyId.filter(id => id.startsWith('ra') && !id.endsWith('*'))) {
        assert.deepEqual(
          changeTo(id).gained.filter(scope => scope.startsWith('x')),
          [],
          id,
        );
      }
    }
  });
  assertAllSeen(seen);
});

const EVENTS = [':pull-request', ':pull-request-untrusted'];
const ending = joined(pieces('ab', 2), oneOf('*', '*', ':*', ':branch:*', ':branch:a', ':pull-request*', ...EVENTS));
const signIn = oneOf(
  'login-identity:*',
  'login-identity:a/*',
  'github-team:a*',
  'github-team:a/*',
  'github-org-admin:*',
);
const ORGANISATION = 'github.com/o/';
const publicId = fc.oneof(
  { weight: 3, arbitrary: joined(oneOf(`repo:${ORGANISATION}`), ending) },
  oneOf(`repo:${ORGANISATION}*`, `repo:${ORGANISATION}*`, 'repo:*', 're*', 'anonymous'),
  signIn,
);
const publicGrant = fc.oneof(
  fc.tuple(publicId, scopeFrom('x', 'assume:s')),
  fc.tuple(joined(oneOf('s'), ending), scopeFrom('x')),
);

/** Every short name. Those with a `c` are the ones that no role or policy mentions. */
const namesUpTo = length => endings('ab', length).flatMap(name => [name, `${name}c`]);
const REPOSITORIES = namesUpTo(4).flatMap(name => [ORGANISATION + name, name]);
const SIGNED_IN = [
  ...endings('ab', 3).flatMap(name => [`github-org-admin:${name}c`, `github-team:${name}c/c`]),
  ...endings('ab', 3).flatMap(name => [`login-identity:${name}c/c`, `login-identity:a/${name}c`]),
];

/** The command lets an account have any name, such as `a:pull-request`, and the model tries only a few. */
const isModelled = ({ roleId }) => !/^(login|github)-/.test(roleId);

/** The ids that a stranger's pull request may get. */
function pullRequestIds(repository, words) {
  const [longest] = Object.keys(words)
    .filter(key => patternMatch(key, repository))
    .sort((a, b) => b.length - a.length);
  const word = words[repository] ?? words[longest];
  const events = { public: [EVENTS[0]], public_restricted: [EVENTS[1]], undefined: EVENTS }[word] ?? [];
  return events.map(event => `repo:${repository}${event}`);
}

/** What each stranger can do afterwards, and could not before: `[id, scope]`. */
function gainsOfStrangers({ before, after }, { words = {}, oldWords = words }) {
  const strangers = [
    ...['anonymous', ...SIGNED_IN].map(id => ({ id, oldIds: [id] })),
    ...REPOSITORIES.flatMap(repository => {
      const oldIds = pullRequestIds(repository, oldWords);
      return pullRequestIds(repository, words).map(id => ({ id, oldIds: oldIds.includes(id) ? [id] : oldIds }));
    }),
  ];
  return strangers.flatMap(({ id, oldIds }) => {
    const had = before.resolver.expand([...oldIds, 'anonymous'].map(one => `assume:${one}`));
    const { gained } = new ScopeSet([...had, `assume:${id}`]).diff(after.resolver.expand([`assume:${id}`]));
    return gained.map(scope => [id, scope]);
  });
}

const isAccepted = ([id, scope], accepted) =>
  accepted.some(
    ({ roleId, scopes }) =>
      patternMatch(roleId, id) &&
      scopes.some(one => {
        const filled = roleId.endsWith('*') ? one.replace('<..>', id.slice(roleId.length - 1)) : one;
        return patternMatch(one, scope) || patternMatch(filled, scope);
      }),
  );

const policyKey = fc.oneof(
  joined(oneOf(ORGANISATION), oneOf('a', 'b'), pieces('ab', 1), oneOf('', '*')),
  oneOf(`${ORGANISATION}*`, '*'),
);
const policies = fc.dictionary(policyKey, oneOf('public', 'public_restricted', 'collaborators'), { maxKeys: 4 });
const acceptedScope = fc.oneof(scopeFrom('x', 'assume:s'), oneOf('x*', 'assume:*', '*'));
const acceptedEntry = fc.record({ roleId: publicId, scopes: fc.array(acceptedScope, { maxLength: 3 }) });
const gateFiles = fc.record(
  { words: policies, oldWords: policies, accepted: fc.array(acceptedEntry, { maxLength: 5 }) },
  { requiredKeys: ['words', 'accepted'] },
);

test('the gate names a role of every stranger with a gain that is not accepted, and no role without one', () => {
  const seen = { failed: 0, allAccepted: 0, partlyAccepted: 0, particular: 0, opened: 0, parameters: 0 };
  function verify(sides, _, files) {
    const { fails, answer, toAccept } = ask(sides, { failOn: 'strangers', ...files });
    const gains = gainsOfStrangers(sides, files);
    const unaccepted = gains.filter(gain => !isAccepted(gain, files.accepted));
    for (const [expected, named] of [
      [gains, answer.strangerGains],
      [unaccepted, answer.unaccepted],
    ]) {
      const unnamed = expected.filter(([id]) => !named.some(({ roleId }) => patternMatch(roleId, id)));
      const needless = named
        .filter(isModelled)
        .filter(({ roleId }) => !expected.some(([id]) => patternMatch(roleId, id)));
      assert.deepEqual({ unnamed, needless }, { unnamed: [], needless: [] });
    }
    assert.equal(fails, answer.unaccepted.length > 0);

    // An update accepts the rest, with nothing that is not gained, and leaves nothing for a second one.
    const updated = [...files.accepted, ...toAccept];
    const left = gains.filter(gain => !isAccepted(gain, updated));
    const spare = toAccept
      .filter(isModelled)
      .flatMap(({ roleId, scopes }) => scopes.map(scope => ({ roleId, scopes: [scope] })))
      .filter(entry => !unaccepted.some(gain => isAccepted(gain, [entry])));
    const again = ask(sides, { failOn: 'strangers', ...files, accepted: updated });
    assert.deepEqual([left, spare, again.fails, again.toAccept], [[], [], false, []]);

    seen.failed += Number(fails);
    seen.allAccepted += Number(gains.length > 0 && !fails);
    seen.partlyAccepted += Number(fails && unaccepted.length < gains.length);
    seen.particular += answer.strangerGains.filter(({ onlyAs }) => onlyAs !== null).length;
    seen.opened += answer.forText.openedByPolicy.length;
    seen.parameters += Number(toAccept.some(({ roleId, scopes }) => roleId.endsWith('*') && /<..>/.test(scopes)));
  }
  checkEdits(3000, publicGrant, verify, gateFiles);
  assertAllSeen(seen);
});

test('a limit on holders never passes what strangers gain along with such a holder', () => {
  const holders = endings('ab', 2).flatMap(name => ['', ...EVENTS].map(event => `sa${name}${event}`));
  const seen = { leaks: 0, passes: 0 };
  checkEdits(1000, publicGrant, (sides, changeTo) => {
    const { fails } = ask(sides, { failOn: 'strangers', holders: ['sa'] });
    const within = new Set(holders.flatMap(id => changeTo(id).gained));
    const leak = gainsOfStrangers(sides, {}).find(([, scope]) => within.has(scope));
    assert.ok(fails || leak === undefined, String(leak));
    seen.leaks += Number(leak !== undefined);
    seen.passes += Number(!fails);
  });
  assertAllSeen(seen);
});
