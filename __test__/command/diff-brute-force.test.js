'use strict';

// What `diff` says of a random edit, against expanding every short id.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { check, pieces } = require('../support/arbitraries');
const { PACKAGE } = require('../support/folders');
const { RoleResolver, ScopeSet, patternMatch } = require('../support/subjects').main;

const { compare } = require(`${PACKAGE}/cli/answers/diff`);

const ask = (sides, { scopes = [], holders = [], failOn = null, trusted = [] }) =>
  compare(sides, { limits: { scopes, holders }, failOn, trusted });

const joined = (...parts) => fc.tuple(...parts).map(texts => texts.join(''));
const oneOf = (...texts) => fc.constantFrom(...texts);
const endings = (letters, length) =>
  length === 0 ? [''] : ['', ...endings(letters, length - 1).flatMap(end => [...letters].map(one => one + end))];

/** Calls `verify` with the two sides of each edit, in which one of some `[roleId, scope]` is added or removed. */
function checkEdits(runs, grant, verify) {
  check(runs, fc.array(grant, { minLength: 4, maxLength: 16, size: 'max' }), fc.boolean(), (all, isAdded) => {
    const sideOf = kept => {
      const scopesOf = roleId => kept.filter(([other]) => other === roleId).map(([, scope]) => scope);
      const roles = new Map(kept.map(([roleId]) => [roleId, { id: roleId, roleId, scopes: scopesOf(roleId) }]));
      return { roles, clients: new Map(), resolver: new RoleResolver([...roles.values()]) };
    };
    const [before, after] = (isAdded ? [all.slice(1), all] : [all, all.slice(1)]).map(sideOf);
    const changeTo = id =>
      new ScopeSet(before.resolver.expand([`assume:${id}`])).diff(after.resolver.expand([`assume:${id}`]));
    verify({ before, after, omissions: [], unseenClients: null }, changeTo);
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
  assert.ok(
    Object.values(seen).every(count => count > 0),
    JSON.stringify(seen),
  );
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
const publicGrant = fc.oneof(
  fc.tuple(
    fc.oneof(joined(oneOf('repo:'), ending), oneOf('repo:*', 're*', 'anonymous'), signIn),
    scopeFrom('x', 'assume:s'),
  ),
  fc.tuple(joined(oneOf('s'), ending), scopeFrom('x')),
);

/** Every short id that a stranger can have. Names with a `c` are those that no role mentions. */
function strangersBeside(trusted) {
  const repositories = endings('ab', 4).flatMap(name => [name, `${name}c`]);
  const eventsOf = name =>
    trusted.some(pattern => patternMatch(pattern, name)) ? [':pull-request-untrusted'] : EVENTS;
  return [
    'anonymous',
    ...['a', 'b', 'c'].map(strategy => `login-identity:${strategy}/c`),
    ...endings('ab', 3).flatMap(name => [`github-org-admin:${name}c`, `github-team:${name}c/c`]),
    ...repositories.flatMap(name => eventsOf(name).map(event => `repo:${name}${event}`)),
  ];
}

for (const trusted of [[], ['a', 'ba*'], ['*']]) {
  test(`\`strangers\` has a role of every stranger who gains, and no role without one, trusting [${trusted}]`, () => {
    const strangers = strangersBeside(trusted);
    const seen = { gaining: 0, particular: 0 };
    checkEdits(1500, publicGrant, (sides, changeTo) => {
      const { fails, answer } = ask(sides, { failOn: 'strangers', trusted });
      const gaining = strangers.filter(id => changeTo(id).gained.length > 0);
      const unnamed = gaining.filter(id => !answer.strangers.some(roleId => patternMatch(roleId, id)));
      const needless = answer.strangers.filter(
        roleId => roleId.startsWith('re') && !gaining.some(id => patternMatch(roleId, id)),
      );
      assert.deepEqual({ unnamed, needless, fails }, { unnamed: [], needless: [], fails: answer.strangers.length > 0 });
      seen.gaining += gaining.length;
      seen.particular += answer.strangerGains.filter(({ onlyAs }) => onlyAs !== null).length;
    });
    assert.ok(seen.gaining > 0 && seen.particular > 0, JSON.stringify(seen));
  });
}

test('a limit on holders never passes what strangers gain along with such a holder', () => {
  const strangers = strangersBeside([]);
  const holders = endings('ab', 2).flatMap(name => ['', ...EVENTS].map(event => `sa${name}${event}`));
  const seen = { leaks: 0, passes: 0 };
  checkEdits(1000, publicGrant, (sides, changeTo) => {
    const { fails } = ask(sides, { failOn: 'strangers', holders: ['sa'] });
    const within = new Set(holders.flatMap(id => changeTo(id).gained));
    const leak = strangers.find(id => changeTo(id).gained.some(scope => within.has(scope)));
    assert.ok(fails || leak === undefined, leak);
    seen.leaks += Number(leak !== undefined);
    seen.passes += Number(!fails);
  });
  assert.ok(
    Object.values(seen).every(count => count > 0),
    JSON.stringify(seen),
  );
});
