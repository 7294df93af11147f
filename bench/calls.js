'use strict';

// The calls that are timed against the original, and the ratio that each aims for at each size.

/** @import { Call } from './measure' */

const { scopeCompare } = require('original-11');
const { ScopeSet } = require('..');
const { throughJson } = require('./measure');
const { Random, SetMaker } = require('./scopes');

const SIZES = [5, 20, 220, 950];

/**
 * @typedef {object} Case
 * @property {string} name
 * @property {Record<number, number>} [targets] by the number of scopes
 * @property {Record<number, number>} [wasmTargets] the same, for WebAssembly
 * @property {number[]} [sizes] if not the usual ones
 * @property {(maker: SetMaker, size: number, index: number) => unknown[]} input
 * @property {(library: any) => Call} call
 * @property {(first: any) => unknown} [prepare] what our side makes of the first argument beforehand
 * @property {Call} [ours] if it is not `call` on this package
 */

/** @type {Case['input']} */
function oneScope(maker, size, index) {
  const held = maker.set(size);
  return [held, index % 2 ? maker.heldBy(held) : maker.notHeldBy(held)];
}

/** @type {Case['input']} */
function createTask(maker, size) {
  const { held, expression } = maker.createTask(size);
  return [held, expression];
}

/** Lists that a program wrote, whose scopes differ only in a number. */
const GENERATED = {
  'the start': 'NNN-app:secrets:get:project/ci/deploy/production/credentials',
  'the middle': 'secrets:get:project/app-NNN/ci/deploy/production/credentials',
  'the middle, starred': 'secrets:get:project/app-NNN/ci/deploy/production/credentials/*',
  'the last third': 'secrets:get:project/ci/deploy/production/app-NNN/credentials',
  'the end': 'secrets:get:project/ci/deploy/production/credentials/app-NNN',
};

/**
 * The list, and scopes of its form, of which the last is held half the time and the others always.
 * @param {string} template
 * @param {number} count
 * @returns {Case['input']}
 */
const generated = (template, count) => (maker, size, index) => {
  const scope = (/** @type {number} */ number) => template.replace('NNN', String(number).padStart(3, '0'));
  const required = Array.from({ length: count }, (_, at) => {
    const number = at < count - 1 || index % 2 ? maker.random.below(size) : size + maker.random.below(50);
    return scope(number).replace(/\*$/, 'key');
  });
  return [Array.from({ length: size }, (_, number) => scope(number)), count > 1 ? { AllOf: required } : required[0]];
};

/** @type {Case['input']} */
const oneSet = (maker, size) => [maker.set(size)];

/** @type {Case['input']} */
const twoSets = (maker, size) => [maker.set(size), maker.set(size)];

/** @type {Case['input']} */
const expressionAlone = maker => [maker.createTask(5).expression];

/** @type {Pick<Case, 'call' | 'prepare' | 'ours'>} */
const againstScopeSet = {
  call: library => library.satisfiesExpression,
  prepare: held => new ScopeSet(held),
  ours: (set, expression) => set.satisfies(expression),
};

/** @param {Call} ours */
const combiningScopeSets = ours => ({ prepare: againstScopeSet.prepare, ours });

/** @type {Case[]} */
const CASES = [
  {
    name: 'scopesSatisfying, one scope',
    targets: { 5: 1, 20: 1.5, 220: 3, 950: 4 },
    wasmTargets: { 5: 0.8, 20: 1.5, 950: 4 },
    input: oneScope,
    call: library => library.scopesSatisfying,
  },
  {
    name: 'scopesSatisfying, createTask',
    targets: { 5: 1, 20: 3, 220: 8, 950: 10 },
    wasmTargets: { 5: 1, 20: 1.5, 950: 10 },
    input: createTask,
    call: library => library.scopesSatisfying,
  },
  ...Object.entries(GENERATED).map(([where, template]) => ({
    name: `one scope, generated, differing in ${where}`,
    targets: { 20: 1, 220: 1 },
    wasmTargets: { 20: 0.8, 220: 0.8 },
    input: generated(template, 1),
    call: (/** @type {any} */ library) => library.scopesSatisfying,
  })),
  {
    name: 'scopesSatisfying, two scopes',
    input: (maker, size, index) => {
      const [held, scope] = /** @type {[string[], string]} */ (oneScope(maker, size, index));
      return [held, { AllOf: [maker.heldBy(held), scope] }];
    },
    call: library => library.scopesSatisfying,
  },
  {
    name: 'two scopes, generated',
    input: generated(GENERATED['the middle'], 2),
    call: library => library.scopesSatisfying,
  },
  {
    name: 'normalizeScopeSet, generated',
    input: (maker, size, index) => generated(GENERATED['the middle'], 1)(maker, size, index).slice(0, 1),
    call: library => library.normalizeScopeSet,
  },
  {
    name: 'satisfiesExpression, one scope',
    input: oneScope,
    call: library => library.satisfiesExpression,
  },
  {
    name: 'satisfiesExpression, AllOf the set',
    targets: { 20: 3, 220: 30, 950: 100 },
    wasmTargets: { 950: 50 },
    input: (maker, size) => [maker.set(size)].flatMap(set => [set, { AllOf: set }]),
    call: library => library.satisfiesExpression,
  },
  {
    name: 'removeGivenScopes, one scope',
    input: oneScope,
    call: library => library.removeGivenScopes,
  },
  {
    name: 'removeGivenScopes, refused createTask',
    input: (maker, size) => [maker.set(size), maker.createTask(size).expression],
    call: library => library.removeGivenScopes,
  },
  {
    name: 'scopeMatch, one scope',
    input: (maker, size, index) => oneScope(maker, size, index).map((value, at) => (at === 0 ? value : [[value]])),
    call: library => library.scopeMatch,
  },
  {
    name: 'scopeMatch, createTask as lists',
    input: (maker, size) => [maker.createTask(size)].flatMap(({ held, lists }) => [held, lists]),
    call: library => library.scopeMatch,
  },
  {
    name: 'scopeIntersection',
    targets: { 20: 4, 220: 50, 950: 200 },
    wasmTargets: { 950: 100 },
    input: twoSets,
    call: library => library.scopeIntersection,
  },
  {
    name: 'normalizeScopeSet',
    targets: { 5: 0.4, 220: 2, 950: 2 },
    input: oneSet,
    call: library => library.normalizeScopeSet,
  },
  {
    name: 'normalizeScopeSet, two sets in one',
    input: (maker, size) => [[...maker.set(size >> 1), ...maker.set((size + 1) >> 1)].sort(scopeCompare)],
    call: library => library.normalizeScopeSet,
  },
  ...[1, 3].flatMap(few =>
    ['after', 'before'].map(place => ({
      name: `mergeScopeSets, with ${few} ${place}`,
      /** @type {Case['input']} */
      input(maker, size) {
        const sets = maker.expansionAndOwn(size, few);
        return place === 'after' ? sets : sets.toReversed();
      },
      call: (/** @type {any} */ library) => library.mergeScopeSets,
    })),
  ),
  ...['queue:*', '*'].map(wildcard => ({
    name: `mergeScopeSets, with ${wildcard}`,
    /** @type {Case['input']} */
    input: (maker, size) => [maker.expansionAndOwn(size, 0)[0], [wildcard]],
    call: (/** @type {any} */ library) => library.mergeScopeSets,
  })),
  {
    name: 'mergeScopeSets, two sets of a size',
    targets: { 5: 0.4, 220: 2, 950: 2 },
    input: twoSets,
    call: library => library.mergeScopeSets,
  },
  {
    name: 'scopeUnion, shuffled',
    targets: { 220: 3, 950: 3 },
    input: (maker, size) => [maker.set(size), maker.set(size)].map(set => maker.random.shuffled(set)),
    call: library => library.scopeUnion,
  },
  {
    name: 'sort(scopeCompare), shuffled',
    targets: { 5: 1.8, 20: 1.8, 220: 1.8, 950: 1.8 },
    input: (maker, size) => [maker.random.shuffled(maker.set(size))],
    call: library => set => set.sort(library.scopeCompare),
  },
  {
    name: 'every(validScope)',
    targets: { 220: 0.8 },
    input: oneSet,
    call: library => set => set.every(library.validScope),
  },
  {
    name: 'ScopeSet.satisfies, one scope',
    targets: { 5: 1, 950: 100 },
    wasmTargets: { 950: 50 },
    input: oneScope,
    ...againstScopeSet,
  },
  {
    name: 'ScopeSet.satisfies, createTask',
    targets: { 5: 1, 950: 100 },
    input: createTask,
    ...againstScopeSet,
  },
  {
    name: 'satisfiesExpression, * held, AllOf 6 to 12',
    sizes: [0],
    input: (maker, _, index) => [['*'], { AllOf: maker.set(6 + (index % 7)) }],
    call: library => library.satisfiesExpression,
  },
  {
    name: 'normalizeScopeSet, 10,000 scopes',
    sizes: [10_000],
    input: oneSet,
    call: library => library.normalizeScopeSet,
  },
  {
    name: 'scopesSatisfying, createTask, none held',
    sizes: [0],
    input: maker => [[], maker.createTask(5).expression],
    call: library => library.scopesSatisfying,
  },
  // The original stops at the first scope that decides these, and this package checks the whole argument.
  {
    name: 'satisfiesExpression, a refused AllOf of 220, with 3 held',
    sizes: [220],
    input: (maker, size) => [maker.set(3), { AllOf: maker.set(size) }],
    call: library => library.satisfiesExpression,
  },
  {
    name: 'satisfiesExpression, an AnyOf of 220 whose first is held',
    sizes: [220],
    input: (maker, size) => [maker.set(size)].flatMap(set => [set.slice(0, 3), { AnyOf: set }]),
    call: library => library.satisfiesExpression,
  },
  {
    name: 'satisfiesExpression, the first of 220 held',
    sizes: [220],
    input: (maker, size) => [maker.set(size)].flatMap(set => [set, set[0]]),
    call: library => library.satisfiesExpression,
  },
  {
    name: 'normalizeScopeSet, * and 220 more',
    sizes: [220],
    input: (maker, size) => [['*', ...maker.set(size)]],
    call: library => library.normalizeScopeSet,
  },
  {
    name: 'satisfiesExpression, a refused createTask, with 3 to 5 held',
    sizes: [0],
    input: (maker, _, index) => [maker.set(3 + (index % 3)), maker.createTask(5).expression],
    call: library => library.satisfiesExpression,
  },
  {
    name: 'ScopeSet.union, 3 with 3',
    sizes: [3],
    input: twoSets,
    call: library => library.scopeUnion,
    ...combiningScopeSets((set, other) => set.union(other)),
  },
  {
    name: 'ScopeSet.intersection, 3 with 3',
    sizes: [3],
    input: (maker, size) => [maker.set(2 * size - 1)].flatMap(set => [set.slice(0, size), set.slice(-size)]),
    call: library => library.scopeIntersection,
    ...combiningScopeSets((set, other) => set.intersection(other)),
  },
  {
    name: 'normalizeScopeSet, every scope of a deployment',
    sizes: [14_000],
    input: (maker, size) => [maker.ofDeployment(size)],
    call: library => library.normalizeScopeSet,
  },
  {
    name: 'normalizeScopeSet, empty',
    sizes: [0],
    input: oneSet,
    call: library => library.normalizeScopeSet,
  },
  {
    name: 'patternMatch, half matching',
    sizes: [0],
    input: (maker, _, index) => oneScope(maker, 1, index).flat(),
    call: library => library.patternMatch,
  },
  {
    name: 'validExpression, createTask',
    sizes: [0],
    input: expressionAlone,
    call: library => library.validExpression,
  },
  {
    name: 'validateScopeSets, createTask as lists',
    sizes: [0],
    input: maker => [maker.createTask(5).lists],
    // The original returns nothing.
    call: library => lists => library.validateScopeSets(lists) ?? true,
  },
  {
    name: 'simplifyScopeExpression, createTask',
    sizes: [0],
    input: expressionAlone,
    call: library => library.simplifyScopeExpression,
  },
];

/**
 * The arguments that a call rotates through.
 * @param {Case['input']} input
 * @param {number} size
 * @param {string[][]} [realSets]
 */
function makePool(input, size, realSets) {
  const maker = new SetMaker(new Random(size + 1), realSets);
  return throughJson(Array.from({ length: size > 100 ? 16 : 64 }, (_, index) => input(maker, size, index)));
}

module.exports = { CASES, SIZES, createTask, makePool, oneScope };
