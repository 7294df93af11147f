'use strict';

// Against the auth service's recorded answers, and against the plain model.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const fc = require('fast-check');
const { eachCase } = require('../support/cases');
const { RoleResolver } = require('../support/subjects').main;
const { check, expressionOf, pieces } = require('../support/arbitraries');
const model = require('../../bench/role-model');
const { jsonFixture } = require('../support/folders');
const { testWithShared } = require('../support/shared');
const { reference } = require('../support/subjects');

function replay(vectors) {
  assert.ok(vectors.length > 0);
  for (const { roles, cases, error } of vectors) {
    if (error) {
      assert.throws(() => new RoleResolver(roles), { code: error });
      continue;
    }
    const resolver = new RoleResolver(roles);
    for (const { scopes, expanded } of cases) {
      assert.deepEqual(resolver.expand(scopes), expanded);
      assert.deepEqual(model.expand(roles, scopes), expanded);
    }
  }
}

for (const [subject, file] of [
  ['random roles', 'role-expansion.json'],
  ['double stars and scopes that hide one another', 'role-edges.json'],
  ['ids with more stars after them', 'role-stars.json'],
]) {
  test(`it and the model give the auth service's answers on ${subject}`, () => replay(jsonFixture(`vectors/${file}`)));
}

/** Every text of `a`, `b` and `*`, up to a length. */
const wordsUpTo = length =>
  length === 0 ? [''] : ['', ...wordsUpTo(length - 1).flatMap(rest => [...'ab*'].map(first => first + rest))];

function assertFollowsModel(roles, scopes) {
  const resolver = new RoleResolver(roles);
  const ownExpansions = roles.map(({ roleId }) => model.expand(roles, [`assume:${roleId}`]));
  for (const held of scopes) {
    const label = JSON.stringify([roles, held]);
    assert.deepEqual(resolver.expand([held]), model.expand(roles, [held]), label);
    for (const required of ['x:a', 'x:*', 'x:**']) {
      const isGranted = reference.satisfiesExpression(model.expand(roles, [held]), required);
      assert.equal(resolver.explain([held], required) !== null, isGranted, label);
    }
  }
  for (const required of wordsUpTo(2).map(word => `x:${word}`)) {
    const granting = roles.filter((_, i) => reference.satisfiesExpression(ownExpansions[i], required));
    assert.deepEqual(resolver.rolesGranting(required), granting.map(role => role.roleId).sort());
  }
}

test('it agrees with the model on every short id, scope and parameter', () => {
  const assuming = (start, length) => wordsUpTo(length).map(word => `assume:${start}${word}`);
  const templates = wordsUpTo(1)
    .flatMap(before => wordsUpTo(1).map(after => `${before}<..>${after}`))
    .filter(template => template !== '*<..>');
  for (const id of wordsUpTo(3)) {
    for (const template of templates) {
      assertFollowsModel([{ roleId: id, scopes: [`x:${template}`] }], assuming('', 4));
    }
    // One role hands its parameter, or a fixed id, to another.
    for (const link of [...templates, ...wordsUpTo(3)]) {
      const roles = [
        { roleId: 'r*', scopes: [`assume:s${link}`] },
        { roleId: `s${id}`, scopes: ['x:<..>'] },
      ];
      assertFollowsModel(roles, assuming('r', 2));
    }
  }
  const everyRole = wordsUpTo(3).map((roleId, i) => ({ roleId, scopes: [`x:${i}:<..>`] }));
  assertFollowsModel(everyRole, assuming('', 4));
});

testWithShared("it gives the auth service's answers on production roles", 'data/roles.json', (roles, file) => {
  eachCase([new RoleResolver(roles.toReversed()), RoleResolver.fromJSON(fs.readFileSync(file))], resolver => {
    roles.forEach(({ roleId, expandedScopes }) =>
      assert.deepEqual(resolver.expand([`assume:${roleId}`]), expandedScopes, roleId),
    );
    eachCase(
      [
        { AllOf: ['queue:route:index.garbage.x', { AnyOf: ['auth:list-clients', 'secrets:get:garbage/x'] }] },
        'queue:route:index.garbage.x',
        'secrets:get:project/releng/gecko/build/level-3/key',
        'nothing',
      ],
      scope => {
        const granting = roles.filter(role => reference.satisfiesExpression(role.expandedScopes, scope));
        assert.deepEqual(resolver.rolesGranting(scope), granting.map(role => role.roleId).sort());
      },
    );
  });
});

const name = fc.tuple(fc.constantFrom(...'abcdef'), pieces('ab*', 3)).map(parts => parts.join(''));
const roleId = fc.oneof(
  name,
  name.map(id => `${id}*`),
);
const start = fc.oneof({ weight: 6, arbitrary: fc.constant('assume:') }, { weight: 3, arbitrary: fc.constant('get:') });
const scope = fc.oneof(
  { weight: 20, arbitrary: fc.tuple(start, name).map(parts => parts.join('')) },
  fc.constantFrom('*', 'as*', 'assume:*', 'assume:', 'assume:**', ':*', ''),
);
const template = fc
  .tuple(start, name, fc.constantFrom('', '', '<..>'), pieces('a*', 2))
  .map(parts => parts.join(''))
  .filter(text => !text.endsWith('*<..>'));
const anyRoles = fc.uniqueArray(fc.record({ roleId, scopes: fc.array(template, { maxLength: 4 }) }), {
  selector: role => role.roleId,
  maxLength: 24,
  size: 'max',
});

/** Each role keeps the scopes that lead only to later letters. */
const acyclicRoles = anyRoles.map(roles =>
  roles.map(({ roleId, scopes }) => ({
    roleId,
    scopes: scopes.filter(text => text.startsWith('get:') || text['assume:'.length] > roleId[0]),
  })),
);

test('it refuses exactly the roles that have a cycle, and names a real one', () => {
  const seen = new Set();
  check(1500, anyRoles, roles => {
    seen.add(model.hasCycle(roles));
    if (!model.hasCycle(roles)) {
      assert.doesNotThrow(() => new RoleResolver(roles));
      return;
    }
    assert.throws(
      () => new RoleResolver(roles),
      ({ cycle }) => {
        const around = cycle.map(pattern => roles.find(role => `assume:${role.roleId}` === pattern));
        return (
          around.length > 1 &&
          around[0] === around.at(-1) &&
          around.slice(1).every((role, i) => model.dependsOn(around[i], role))
        );
      },
    );
  });
  assert.equal(seen.size, 2);
});

test('expand and rolesGranting agree with the model', () => {
  check(1500, acyclicRoles, fc.array(scope, { maxLength: 8 }), expressionOf(scope, 2), (roles, held, required) => {
    const resolver = new RoleResolver(roles);
    // Later inputs have the roles of earlier ones, and so come from the cache.
    eachCase([held, held, [...held, 'get:a:other', 'get:b*'], held.slice(1)], scopes => {
      assert.deepEqual(resolver.expand(scopes), model.expand(roles, scopes));
    });
    const granting = roles.filter(role =>
      reference.satisfiesExpression(model.expand(roles, [`assume:${role.roleId}`]), required),
    );
    assert.deepEqual(resolver.rolesGranting(required), granting.map(role => role.roleId).sort());
  });
});

test('rolesGrantingAny agrees with the model, and what toJSON gives reads back to the same expansions', () => {
  check(1000, acyclicRoles, scope, (roles, prefix) => {
    const resolver = new RoleResolver(roles);
    const copy = RoleResolver.fromJSON(JSON.stringify(resolver));
    const stem = prefix.replace(/\*$/, '');
    const reaching = roles.filter(({ roleId }) => {
      const expanded = model.expand(roles, [`assume:${roleId}`]);
      assert.deepEqual(copy.expand([`assume:${roleId}`]), expanded);
      return expanded.some(held => held.startsWith(stem) || reference.patternMatch(held, stem));
    });
    assert.deepEqual(resolver.rolesGrantingAny(prefix), reaching.map(role => role.roleId).sort());
  });
});

test('explain gives a real chain, and none is shorter', () => {
  check(1500, acyclicRoles, fc.array(scope, { minLength: 1, maxLength: 3 }), scope, (roles, held, other) => {
    const resolver = new RoleResolver(roles);
    const reached = [...model.distances(roles, held)];
    eachCase([other, reached.at(-1)[0]], required => {
      const chain = resolver.explain(held, required);
      assert.equal(chain?.steps.length, reached.find(([one]) => reference.patternMatch(one, required))?.[1]);
      if (chain !== null) {
        assert.ok(held.includes(chain.held));
        const last = chain.steps.reduce((trigger, { roleId, granted }) => {
          assert.ok(
            model
              .grantedBy(
                roles.find(role => role.roleId === roleId),
                trigger,
              )
              .includes(granted),
          );
          return granted;
        }, chain.held);
        assert.ok(reference.patternMatch(last, required));
      }
    });
  });
});
