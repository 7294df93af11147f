'use strict';

// What `diff` says of a random edit, against expanding every short id.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { check, pieces } = require('./support/arbitraries');
const { PACKAGE } = require('./support/folders');
const { RoleResolver, ScopeSet, patternMatch } = require('./support/subjects').main;

const { compare } = require(`${PACKAGE}/cli/answers/diff`);

const NO_LIMITS = { scopes: null, holders: null };

const joined = (...parts) => fc.tuple(...parts).map(texts => texts.join(''));
const oneOf = (...texts) => fc.constantFrom(...texts);
const endings = (letters, length) =>
  length === 0 ? [''] : ['', ...endings(letters, length - 1).flatMap(end => [...letters].map(one => one + end))];

/** Calls `verify` with the two sides of each edit, in which one of some `[roleId, scope]` is added or removed. */
function checkEdits(runs, grant, verify) {
  check(runs, fc.array(grant, { minLength: 4, maxLength: 16, size: 'max' }), fc.boolean(), (all, isAdded) => {
    const sideOf = kept => {
      const scopesOf = roleId => kept.filter(([other]) => other === roleId).map(([, scope]) => scope);
      const roles = new Map(kept.map(([roleId]) => [roleId, { roleId, scopes: scopesOf(roleId) }]));
      return { roles, clients: new Map(), resolver: new RoleResolver([...roles.values()]) };
    };
    const [before, after] = (isAdded ? [all.slice(1), all] : [all, all.slice(1)]).map(sideOf);
    const changeTo = id =>
      new ScopeSet(before.resolver.expand([`assume:${id}`])).diff(after.resolver.expand([`assume:${id}`]));
    verify({ before, after }, changeTo);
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
    if (!compare(sides, NO_LIMITS, null).fails) {
      seen.quiet++;
      everyId.forEach(id => assert.deepEqual(changeTo(id), { gained: [], lost: [] }, id));
    }
    const { fails, answer } = compare(sides, { scopes: 'x', holders: 'ra' }, 'gain');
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

test('`strangers` has a role of every stranger who gains, and no role without one', () => {
  const events = [':pull-request', ':pull-request-untrusted'];
  const ending = joined(pieces('ab', 2), oneOf('*', '*', ':*', ':branch:*', ':branch:a', ':pull-request*', ...events));
  const login = joined(oneOf('login-identity:', 'login-identity:a/'), oneOf('*'));
  const grant = fc.oneof(
    fc.tuple(
      fc.oneof(joined(oneOf('repo:'), ending), oneOf('repo:*', 're*', 'anonymous'), login),
      scopeFrom('x', 'assume:s'),
    ),
    fc.tuple(joined(oneOf('s'), ending), scopeFrom('x')),
  );
  const strangers = [
    'anonymous',
    ...['a', 'b', 'c'].map(strategy => `login-identity:${strategy}/c`),
    ...endings('ab', 4).flatMap(name => events.flatMap(event => [`repo:${name}${event}`, `repo:${name}c${event}`])),
  ];
  const seen = { gaining: 0, particular: 0 };
  checkEdits(1500, grant, (sides, changeTo) => {
    const { fails, answer } = compare(sides, NO_LIMITS, 'strangers');
    const gaining = strangers.filter(id => changeTo(id).gained.length > 0);
    gaining.forEach(id =>
      assert.ok(
        answer.strangers.some(roleId => patternMatch(roleId, id)),
        id,
      ),
    );
    for (const roleId of answer.strangers.filter(id => id.startsWith('re'))) {
      assert.ok(
        gaining.some(id => patternMatch(roleId, id)),
        roleId,
      );
    }
    assert.equal(fails, answer.strangers.length > 0);
    seen.gaining += gaining.length;
    seen.particular += answer.strangerGains.filter(({ onlyAs }) => onlyAs !== null).length;
  });
  assert.ok(
    Object.values(seen).every(count => count > 0),
    JSON.stringify(seen),
  );
});
