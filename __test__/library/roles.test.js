'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { inspect } = require('node:util');
const { eachCase } = require('../support/cases');
const { RoleResolver, ScopeSet } = require('../support/subjects').main;
const { ExpansionCache } = require('../../js/expansion-cache');
const { filler } = require('../support/builders');

const toRoles = byId => Object.entries(byId).map(([roleId, scopes]) => ({ roleId, scopes }));
const resolverOf = byId => new RoleResolver(toRoles(byId));

// prettier-ignore
const EXPANSIONS = [
  ['no roles', {}, ['b', 'a*', 'ab'], ['a*', 'b']],
  ['no scopes', { a: ['x'] }, [], []],
  ['a plain role', { a: ['x'], ab: ['y'] }, ['assume:a'], ['assume:a', 'x']],
  ['roles through roles', { a: ['assume:b'], b: ['x'] }, ['assume:a'], ['assume:a', 'assume:b', 'x']],
  ['a parameter', { 'a:*': ['x/<..>/y'] }, ['assume:a:p'], ['assume:a:p', 'x/p/y']],
  ['an empty parameter', { 'a:*': ['x/<..>/y'] }, ['assume:a:'], ['assume:a:', 'x//y']],
  ['a starred parameter drops the rest', { 'a:*': ['x/<..>/y'] }, ['assume:a:p*'], ['assume:a:p*', 'x/p*']],
  ['a wider star is the parameter *', { 'ab:*': ['x/<..>/y'] }, ['assume:a*'], ['assume:a*', 'x/*']],
  ['a parameter is plain text', { 'a:*': ['x<..>y'] }, ['assume:a:$&<..>'], ['assume:a:$&<..>', 'x$&<..>y']],
  ['a parameter may be any string', { 'a:*': ['x<..>y'] }, ['assume:a:\ud800\u012a'], ['assume:a:\ud800\u012a', 'x\ud800\u012ay']],
  ['no parameter in a plain role', { a: ['x<..><..>'] }, ['assume:*'], ['assume:*', 'x<..><..>']],
  ['as* triggers every role', { a: ['x'], 'b*': ['y<..>'] }, ['as*'], ['as*', 'x', 'y*']],
  [':* triggers none', { a: ['x'] }, [':*'], [':*']],
  ['every matching role', { 'a*': ['x<..>'], 'ab*': ['y<..>'], abc: ['z'] }, ['assume:abc'], ['assume:abc', 'xbc', 'yc', 'z']],
  ["a scope's own star comes first", { 'a**': ['x:<..>'] }, ['assume:a*'], ['assume:a*', 'x:*']],
  ['a star inside a scope is text', { 'a**': ['x<..>y'] }, ['assume:a*p'], ['assume:a*p', 'xpy']],
  ['a malformed scope that another hides', { 'a*': ['x:<..>*', 'x:<..>/<..>'] }, ['assume:ab'], ['assume:ab', 'x:b*']],
  ['scopes of its own', { a: ['queue:a:*', 'queue:b:c'] }, ['queue:b:*', 'assume:a', 'queue:a:b'], ['assume:a', 'queue:a:*', 'queue:b:*']],
  ['ids that objects inherit', { constructor: ['x'], ['__proto__']: ['y'] }, ['assume:__proto__'], ['assume:__proto__', 'y']],
];

for (const [label, roles, scopes, expanded] of EXPANSIONS) {
  test(`expand: ${label}`, () => assert.deepEqual(resolverOf(roles).expand(Object.freeze(scopes)), expanded));
}

test('explain gives a shortest chain, or null', () => {
  const resolver = resolverOf({
    long: ['assume:longer'],
    longer: ['assume:team:ci'],
    short: ['assume:team:ci'],
    'team:*': ['secrets:<..>/*'],
  });
  assert.deepEqual(resolver.explain(['assume:long', 'assume:short'], 'secrets:ci/key'), {
    held: 'assume:short',
    steps: [
      { roleId: 'short', granted: 'assume:team:ci' },
      { roleId: 'team:*', granted: 'secrets:ci/*' },
    ],
  });
  assert.deepEqual(resolver.explain(['assume:short', 'secrets:*'], 'secrets:ci/key'), { held: 'secrets:*', steps: [] });
  assert.equal(resolver.explain(['assume:short'], 'secrets:prod/key'), null);
  assert.equal(resolver.explain([], ''), null);
});

test('rolesGranting finds wildcards and indirect grants, in order', () => {
  const resolver = resolverOf({
    wide: ['queue:*'],
    exact: ['queue:x'],
    indirect: ['assume:wide'],
    narrow: ['queue:x:y'],
    'p:*': ['queue:<..>'],
  });
  assert.deepEqual(resolver.rolesGranting('queue:x'), ['exact', 'indirect', 'p:*', 'wide']);
  assert.deepEqual(resolver.rolesGranting('assume:wide'), ['indirect', 'wide']);
  assert.deepEqual(resolver.rolesGranting('other'), []);
  assert.deepEqual(resolver.rolesGranting({ AllOf: ['queue:x', 'queue:x:y'] }), ['indirect', 'p:*', 'wide']);
  assert.deepEqual(resolver.rolesGranting({ AnyOf: ['assume:exact', { AllOf: ['assume:narrow'] }] }), [
    'exact',
    'narrow',
  ]);
  assert.equal(resolver.rolesGranting({ AllOf: [] }).length, 5);
  assert.deepEqual(resolver.rolesGranting({ AnyOf: [] }), []);
});

test('rolesGrantingAny finds scopes under a prefix, and wildcards that reach under it', () => {
  const resolver = resolverOf({
    above: ['secrets:*'],
    at: ['secrets:get:app/'],
    below: ['secrets:get:app/key'],
    beside: ['secrets:get:apple/*', 'secrets:get:app', 'secrets:get:**'],
    indirect: ['assume:p:app'],
    other: ['assume:p:web'],
    'p:*': ['secrets:get:<..>/key'],
  });
  eachCase(['secrets:get:app/', 'secrets:get:app/*'], prefix => {
    assert.deepEqual(resolver.rolesGrantingAny(prefix), ['above', 'at', 'below', 'indirect', 'p:*']);
  });
  assert.deepEqual(resolver.rolesGranting('secrets:get:app/*'), ['above', 'p:*']);
  assert.equal(resolver.rolesGrantingAny('').length, 7);
  eachCase([undefined, ['secrets:'], { AnyOf: ['secrets:'] }], prefix => {
    assert.throws(() => resolver.rolesGrantingAny(prefix), { name: 'TypeError', message: /rolesGrantingAny/ });
  });
});

test('a resolver shows its roles, and is equal only to one with the same', () => {
  const resolver = resolverOf({ b: ['y', 'x', 'y'], 'a*': ['x<..>'], a: [] });
  assert.deepEqual(resolver.toJSON(), toRoles({ a: [], 'a*': ['x<..>'], b: ['x', 'y'] }));
  assert.deepEqual(RoleResolver.fromJSON(JSON.stringify(resolver)), resolver);
  assert.deepEqual(resolverOf({ a: [], 'a*': ['x<..>'], b: ['x', 'y'] }), resolver);
  eachCase([{}, { a: [], 'a*': ['x<..>'], b: ['x'] }, { c: [], 'a*': ['x<..>'], b: ['x', 'y'] }], roles => {
    assert.notDeepEqual(resolverOf(roles), resolver);
  });
  assert.equal(inspect(resolver), 'RoleResolver(3) ["a", "a*", "b"]');
  assert.equal(inspect(resolverOf({ a: [], b: [], c: [], d: [] })), 'RoleResolver(4) ["a", "b", "c", ...]');
  assert.equal(String(RoleResolver.prototype), '[object RoleResolver]');
});

test('nothing that a caller holds can change a resolver', () => {
  const roles = [{ roleId: 'a', scopes: ['x'], description: 1 }];
  const resolver = new RoleResolver(roles);
  roles[0].scopes.push('*');
  resolver.expand(['assume:a']).fill('*');
  resolver.toJSON()[0].scopes.push('*');
  assert.deepEqual(resolver.expand(['assume:a']), ['assume:a', 'x']);
  assert.deepEqual([resolver.toJSON(), Reflect.ownKeys(resolver)], [toRoles({ a: ['x'] }), []]);
});

test('invalid scopes are refused', () => {
  eachCase(
    [
      ['a', 'x\n'],
      ['a', '\u012a'],
      ['a', 1],
      ['a', ['*']],
      ['a*', '<..>x<..>'],
      ['a*', 'x*<..>'],
    ],
    ([roleId, scope]) => {
      const refusal = { code: 'InvalidScopeError', scope, path: '[1].scopes[1]', message: /in role "a\*?"/ };
      assert.throws(() => resolverOf({ other: [], [roleId]: ['fine', scope] }), refusal);
    },
  );
  assert.throws(() => resolverOf({ 'a\n': [] }), { code: 'InvalidScopeError', scope: 'assume:a\n' });
  assert.deepEqual(resolverOf({ 'a*': ['x*<..>y'], b: ['x*<..>'] }).expand(['assume:a']), ['assume:a', 'x*y']);
});

test('cycles are refused', () => {
  eachCase(
    [
      [{ a: ['assume:a'] }, 'assume:a', 'assume:a'],
      [{ a: ['*'] }, 'assume:a', 'assume:a'],
      [{ a: ['assume:b'], b: ['assume:c1'], 'c*': ['assume:b'] }, 'assume:b', 'assume:c*', 'assume:b'],
      [{ 'a*': ['assume:b<..>x'], by: ['assume:a'] }, 'assume:a*', 'assume:by', 'assume:a*'],
    ],
    ([roles, ...cycle]) => {
      assert.throws(() => resolverOf(roles), { code: 'DependencyCycleError', cycle, message: new RegExp(cycle[0]) });
    },
  );
});

test('a malformed list of roles is a TypeError that names the entry', () => {
  const good = { roleId: 'a', scopes: [] };
  eachCase(
    [
      [{ roles: [] }, ''],
      [undefined, ''],
      [[good, null], '[1]'],
      [[good, , good], '[1]'],
      [[good, { scopes: [] }], '[1].roleId'],
      [[good, { roleId: 1, scopes: [] }], '[1].roleId'],
      [[good, { roleId: 'b', scopes: '*' }], '[1].scopes'],
    ],
    ([roles, path]) => {
      assert.throws(
        () => new RoleResolver(roles),
        error => error instanceof TypeError && error.path === path && error.message.includes(path),
      );
    },
  );
  assert.throws(() => new RoleResolver([good, { roleId: 'b', scopes: [] }, good]), {
    name: 'TypeError',
    message: /\[2\]\.roleId: "a" is a duplicate.*\[0\]/,
  });
  Object.defineProperty(Object.prototype, 'scopes', { value: ['secrets:*'], configurable: true });
  try {
    assert.throws(() => new RoleResolver([{ roleId: 'a' }]), TypeError);
  } finally {
    delete Object.prototype.scopes;
  }
});

test('expand and explain take any iterable that a ScopeSet does', () => {
  const resolver = resolverOf({ a: ['x'] });
  const scopes = ['b', 'assume:a'];
  eachCase([() => new Set(scopes), () => scopes.values(), () => new ScopeSet(scopes)], make => {
    assert.deepEqual(resolver.expand(make()), ['assume:a', 'b', 'x']);
    assert.deepEqual(resolver.explain(make(), 'x'), resolver.explain(scopes, 'x'));
  });
});

test('a search throws, and names the role, if the auth service may read a parameter as a replacement pattern', () => {
  const secrets = { 'q:*': ['secrets:get:<..>'], 'plain:*': ['x'] };
  const searches = [one => one.rolesGranting('secrets:get:key'), one => one.rolesGrantingAny('secrets:get:k')];
  const unsure = [
    ...["$'", '$`', '$&', '$$'].map(pattern => ['sly', `assume:q:${pattern}*`]),
    ['sly:*', "assume:q:<..>$'*"],
    ['sly:*', 'assume:q:$<..>'],
  ];
  eachCase(searches, search => {
    eachCase(unsure, ([roleId, scope]) => {
      const message = new RegExp(`^RoleResolver\\.rolesGranting.* the role "${roleId.replace('*', '.')}"`);
      const resolver = resolverOf({ ...secrets, [roleId]: [scope] });
      assert.throws(() => search(resolver), { code: 'ReplacementPatternError', roleId, scope, message });
    });
    assert.throws(() => search(resolverOf({ ...secrets, "q:$'*": [] })), { roleId: "q:$'*" });
    const harmless = ["assume:plain:$'*", 'assume:q:$1', "secrets:set:$'"];
    assert.deepEqual(search(resolverOf({ ...secrets, harmless })), ['q:*']);
  });
  assert.deepEqual(resolverOf(secrets).expand(["assume:q:$'*"]), ["assume:q:$'*", "secrets:get:$'*"]);
});

test('malformed questions are TypeErrors', () => {
  const resolver = resolverOf({ a: ['x'] });
  eachCase(['assume:a', new String('*'), undefined, [['*']], [,], new Set([1])], scopes => {
    assert.throws(() => resolver.expand(scopes), { name: 'TypeError', message: /^RoleResolver\.expand: / });
    assert.throws(() => resolver.explain(scopes, 'x'), { name: 'TypeError', message: /^RoleResolver\.explain: / });
  });
  assert.throws(() => resolver.explain(['*'], ['x']), TypeError);
});

test('whatever is not an expression is a TypeError from each method that takes one, at any depth', () => {
  const methods = [
    ...['satisfies', 'satisfying', 'missing'].map(method => [new ScopeSet(['*']), method]),
    [resolverOf({ a: ['x'] }), 'rolesGranting'],
  ];
  const malformed = [undefined, null, 1, ['x'], [], {}, { anyOf: ['x'] }, new String('x'), { AllOf: [], AnyOf: [] }];
  eachCase(methods, ([owner, method]) => {
    const message = new RegExp(`^${owner.constructor.name}\\.${method}: Invalid scope expression`);
    eachCase(malformed, value => {
      assert.throws(() => owner[method](value), { name: 'TypeError', message, path: '' });
      const nested = { AnyOf: ['x', { AllOf: [value] }] };
      assert.throws(() => owner[method](nested), { name: 'TypeError', message, path: 'AnyOf[1].AllOf[0]' });
    });
  });
});

test('a getter may use the resolver again', () => {
  const resolver = resolverOf({ a: ['x'], b: ['y'] });
  const scopes = Object.defineProperty(['z'], 1, { get: () => resolver.expand(['assume:a', 'assume:b'])[0] });
  assert.deepEqual(resolver.expand(scopes), ['assume:a', 'x', 'z']);
});

const chain = (length, link) =>
  Array.from({ length }, (_, i) => ({
    roleId: `r${i}:*`,
    scopes: i + 1 < length ? link(`assume:r${i + 1}:`) : ['end:<..>'],
  }));

test('a chain of 10,000 roles works', () => {
  const roles = chain(10_000, next => [`${next}<..>`]);
  const resolver = new RoleResolver(roles);
  assert.equal(resolver.expand(['assume:r0:p']).length, 10_001);
  assert.equal(resolver.explain(['assume:r0:p'], 'end:p').steps.length, 10_000);
  assert.equal(resolver.rolesGranting('end:p').length, 10_000);
  roles.at(-1).scopes = ['assume:r0:'];
  assert.throws(
    () => new RoleResolver(roles),
    ({ cycle }) => cycle.length === 10_001,
  );
});

test('an expansion that doubles with each role stops at a limit, and smaller ones still work', () => {
  const doubling = (length, a, b) => new RoleResolver(chain(length, next => [`${next}${a}<..>`, `${next}${b}<..>`]));
  const resolver = doubling(40, 'a', 'b');
  const refusal = { name: 'RangeError', limit: 1e6, message: /1,000,000 scopes in an expansion/ };
  assert.throws(() => resolver.expand(['assume:r0:']), refusal);
  assert.throws(() => resolver.explain(['assume:r0:'], 'x'), refusal);
  assert.throws(() => resolver.rolesGranting('x'), refusal);
  assert.deepEqual(resolver.expand(['assume:r0:', '*']), ['*']);
  assert.equal(resolver.expand(['assume:r25:']).length, 2 ** 15 - 1 + 2 ** 14);
  assert.throws(() => doubling(40, 'a'.repeat(1000), 'b'.repeat(1000)).expand(['assume:r0:']), {
    name: 'RangeError',
    limit: 64 << 20,
  });
});

test('a search for roles stops at a limit', () => {
  const resolver = new RoleResolver(chain(10_000, next => [`${next}<..>`]));
  assert.throws(() => resolver.rolesGranting({ AnyOf: filler(20_000, 'end:') }), { name: 'RangeError', limit: 1e8 });
});

test('the cache tells lists of scopes apart, and lets old expansions go', () => {
  const resolver = resolverOf({ a: ['x'], b: ['y'] });
  assert.deepEqual(resolver.expand(['assume:a', 'assume:b']), ['assume:a', 'assume:b', 'x', 'y']);
  assert.deepEqual(resolver.expand(['assume:a\nassume:b']), ['assume:a\nassume:b']);
  assert.deepEqual(resolver.expand(['assume:a']), ['assume:a', 'x']);

  const cache = new ExpansionCache();
  const expansion = { table: new ArrayBuffer(1 << 20), scopes: [] };
  const keys = filler(100).map(scope => [scope]);
  keys.forEach(key => cache.set(key, expansion));
  const kept = keys.filter(key => cache.get(key) === expansion);
  assert.ok(kept.includes(keys.at(-1)) && kept.length <= 32);
});

test('expand and explain take a ScopeSet', () => {
  const [resolver, held] = [resolverOf({ a: ['x*'] }), new ScopeSet(['b', 'assume:a'])];
  assert.deepEqual(resolver.expand(held), ['assume:a', 'b', 'x*']);
  assert.deepEqual(resolver.explain(held, 'xy'), { held: 'assume:a', steps: [{ roleId: 'a', granted: 'x*' }] });
  assert.throws(() => resolver.expand(Object.create(ScopeSet.prototype)), TypeError);
});

test('oversized input is refused', () => {
  assert.throws(() => new RoleResolver(new Array(2 ** 32 - 1)), RangeError);
  assert.throws(() => new RoleResolver(new Array(2000).fill({ roleId: 'a', scopes: filler(1000) })), RangeError);
  assert.throws(() => resolverOf({ a: new Array(100).fill('x'.repeat(1 << 20)) }), RangeError);
  assert.throws(() => resolverOf({}).expand(new Array(2 ** 32 - 1)), RangeError);
});
