'use strict';

// Five million mixed calls, errors among them, in one synchronous loop. Fails unless memory stays flat.

const assert = require('node:assert/strict');
const library = require('..');
const { engine: bare } = require('../js/engine');
const v1 = require('../v1');
const { median, throughJson } = require('./measure');
const { Random, SetMaker } = require('./scopes');

const CALLS = 5_000_000;
const READINGS = 20;
/** A leak of eight bytes a call would be more than this. */
const ALLOWED_GROWTH_MB = 16;

const random = new Random(1);
const maker = new SetMaker(random);
const inputs = throughJson(
  [5, 5, 5, 5, 20, 20, 20, 220].flatMap(size => Array.from({ length: 8 }, () => maker.createTask(size))),
);

const roles = [{ roleId: 'project:*', scopes: ['secrets:get:<..>/*'] }];
const resolver = new library.RoleResolver(roles);

const throwing = {
  get AllOf() {
    throw new Error('from a getter');
  },
};

/** @type {((entry: any, input: (typeof inputs)[number]) => unknown)[]} */
const GOOD_CALLS = [
  (entry, { held }) => entry.validScope(held[0]),
  (entry, { held }) => entry.patternMatch(held[0], `${held[0]}\ud800`),
  (entry, { held }) => entry.scopeCompare(held[0], held[1]),
  (entry, { held }) => entry.normalizeScopeSet(held),
  (entry, { held, lists }) => entry.mergeScopeSets(held, lists[0]),
  (entry, { held, lists }) => entry.scopeUnion(held.toReversed(), [...lists[0]]),
  (entry, { held, lists }) => entry.scopeIntersection(held, lists[0]),
  (entry, { expression }) => entry.validExpression(expression),
  (entry, { held }) => entry.satisfiesExpression(held, held[2]),
  (entry, { held, expression }) => entry.scopesSatisfying(held, expression),
  (entry, { held, expression }) => entry.removeGivenScopes(held.slice(2), expression),
  (entry, { expression }) => entry.simplifyScopeExpression(expression),
  (entry, { held, lists }) => entry.scopeMatch(held, lists),
  (entry, { lists }) => entry.validateScopeSets(lists),
  (_, { held, expression }) => new library.ScopeSet(held).missing(expression),
  (_, { held }) => resolver.explain(resolver.expand(held), 'secrets:get:x'),
  () => new library.RoleResolver(roles).rolesGranting('secrets:get:x'),
];

/** @type {typeof GOOD_CALLS} */
const BAD_CALLS = [
  (entry, { held, expression }) => entry.scopesSatisfying(held, { AllOf: [expression, null] }),
  (entry, { held }) => entry.satisfiesExpression(held, throwing),
  (entry, { held }) => entry.removeGivenScopes(held, { AnyOf: [{}] }),
  (entry, { held }) => entry.normalizeScopeSet([...held, 1]),
  () => library.RoleResolver.fromJSON('[{"roleId": "a", "scopes": ["*"]}]'),
  entry => entry.validExpression({ AnyOf: ['\n'] }),
  entry => entry.satisfiesExpression(new Array(2 ** 32 - 1), 'a'),
];

const entries = [library, library, v1, bare];
const readings = [];
for (let call = 1; call <= CALLS; call++) {
  const entry = random.pick(entries);
  const input = random.pick(inputs);
  if (call % 20 === 0) {
    assert.throws(() => random.pick(BAD_CALLS)(entry, input));
  } else {
    random.pick(GOOD_CALLS)(entry, input);
  }
  if (call % (CALLS / READINGS) === 0) {
    readings.push(Math.round(process.memoryUsage.rss() / 2 ** 20));
  }
}

// The first readings are left out, since V8's heap is still growing to its working size.
// `npm run soak` also fixes the size of its young generation, which may otherwise double late and look like a leak.
const growth = median(readings.slice(-5)) - median(readings.slice(5, 10));
console.log(
  `RSS in MB, every ${(CALLS / READINGS).toLocaleString('en')} calls: ${readings.join(' ')}\nGrowth: ${growth} MB`,
);
process.exitCode = growth <= ALLOWED_GROWTH_MB ? 0 : 1;
