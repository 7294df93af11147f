'use strict';

// The calls of Taskcluster's auth and queue services, in the proportions of a recording. docs/performance.md says
// what was recorded.

const assert = require('node:assert/strict');
const original = require('original-11');
const ours = require('..');
const { duration, printHeader, printRow, rounded } = require('./format');
const { compare, median, throughJson } = require('./measure');
const { Random, SetMaker } = require('./scopes');

const RECORDED_TASKS = 300;
const TASKS = 16;
const COLD_ROUNDS = 3;
/** More than the processor's own caches hold. */
const OTHER_WORK = new Float64Array(4 << 20).fill(1);

/** @typedef {(maker: SetMaker) => unknown[]} Input */
/** @typedef {{ name: string, args: any[] }} Made */

/**
 * The services' checks nearly all succeed.
 * @param {number} size
 * @param {number} required
 * @returns {Input}
 */
const check = (size, required) => maker => {
  const held = maker.set(size);
  const scopes = Array.from({ length: required }, () => maker.heldBy(held));
  return [held, required === 1 ? scopes[0] : { AllOf: scopes }];
};

/** @type {Input} With its priorities it has 12 to 22 scopes. */
function createTask(maker) {
  const { held, expression } = maker.createTask(187);
  const more = Array.from({ length: 1 + maker.random.below(11) }, () => maker.heldBy(held));
  return [held, { AllOf: [...more, ...expression.AllOf] }];
}

/** @type {[name: string, times: number, input: Input][]} How often each call was made, at its median size. */
const RECORDED = [
  ['scopesSatisfying', 301, createTask],
  ['scopesSatisfying', 4500, check(49, 1)],
  ['scopesSatisfying', 313, check(49, 2)],
  ['mergeScopeSets', 602, maker => maker.expansionAndOwn(184, 8)],
  ['mergeScopeSets', 2113, maker => maker.expansionAndOwn(41, 9)],
  ['mergeScopeSets', 900, maker => maker.expansionAndOwn(41, 1)],
  ['mergeScopeSets', 2714, maker => maker.expansionAndOwn(7, 1)],
  ['satisfiesExpression', 300, check(189, 5)],
  ['satisfiesExpression', 301, check(17, 10)],
  ['satisfiesExpression', 301, check(17, 1)],
  ['satisfiesExpression', 2113, maker => [['*'], { AllOf: maker.set(6 + maker.random.below(7)) }]],
  ['satisfiesExpression', 2113, maker => [['*'], maker.set(1)[0]]],
  ['scopeCompare', 71_458, maker => maker.random.shuffled(maker.set(9)).slice(0, 2)],
  ['validScope', 21_162, maker => maker.set(1)],
  ['normalizeScopeSet', 15_561, () => [[]]],
  ['normalizeScopeSet', 900, maker => [maker.set(1)]],
  ['normalizeScopeSet', 2996, maker => [maker.set(8)]],
];

/**
 * The calls that come with one task.
 * @param {SetMaker} maker
 * @returns {Made[]}
 */
const callsOfTask = maker =>
  RECORDED.flatMap(([name, times, input]) =>
    Array.from({ length: Math.round(times / RECORDED_TASKS) }, () => ({ name, args: throughJson(input(maker)) })),
  );

/** @param {Made} call */
const isCheckOrMerge = ({ name }) => /atisf|merge/.test(name);

/**
 * The nanoseconds of some calls, each timed alone after other work has pushed its code and data out of the caches.
 * @param {any} library
 * @param {Made[]} calls
 */
function timeCold(library, calls) {
  let total = 0;
  for (const { name, args } of calls) {
    let sum = 0;
    for (let i = 0; i < OTHER_WORK.length; i += 8) {
      sum += OTHER_WORK[i];
    }
    // A service has just parsed the arguments, and the clock is not what is measured, so both are warm.
    const [first, second] = throughJson(args);
    const call = library[name];
    performance.now();
    const start = performance.now();
    const result = call(first, second);
    total += performance.now() - start;
    assert(sum > 0 && result);
  }
  return total * 1e6;
}

/** @param {string[][]} [realSets] */
function reportServiceMix(realSets) {
  const maker = new SetMaker(new Random(1), realSets);
  const tasks = Array.from({ length: TASKS }, () => callsOfTask(maker));
  const replayOn = (/** @type {any} */ library) => (/** @type {Made[]} */ calls) =>
    calls.map(({ name, args }) => library[name](args[0], args[1]));
  const inLoop = (/** @type {Made[][]} */ calls) =>
    compare(
      replayOn(original),
      replayOn(ours),
      calls.map(one => [one]),
    );

  const checks = tasks.map(calls => calls.filter(isCheckOrMerge));
  const rows = { 'All calls, in a loop': inLoop(tasks), 'Checks and merges, in a loop': inLoop(checks) };
  const rounds = Array.from({ length: COLD_ROUNDS }, () =>
    checks.map(calls => [original, ours].map(library => timeCold(library, calls))),
  ).flat();
  const cold = {
    ratio: median(rounds.map(([theirs, own]) => theirs / own)),
    ours: median(rounds.map(([, own]) => own)),
  };

  printHeader("The services' mix of calls:", ['Calls', 'Ratio', 'Ours, for one task']);
  for (const [name, result] of Object.entries({ ...rows, 'Checks and merges, with cold caches': cold })) {
    printRow([name, `${rounded(result.ratio)}×`, duration(result.ours)]);
  }
}

module.exports = { reportServiceMix };
