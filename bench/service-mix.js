'use strict';

// The calls of Taskcluster's auth and queue services, in the proportions of a recording. docs/performance.md says
// what was recorded.

/** @import { SetMaker } from './scopes' */

/** How often each call was made. The merges are named for the size of the expansion. */
const RECORDED = {
  largeMerges: 1120,
  mediumMerges: 1921,
  smallMerges: 367,
  normalizations: 47_477,
  comparisons: 26_227,
  taskChecks: 49,
};

/**
 * The arguments of the calls that come with one createTask.
 * @param {SetMaker} maker
 */
function makeMix(maker) {
  const between = (/** @type {number} */ least, /** @type {number} */ most) =>
    least + maker.random.below(most - least + 1);
  /** @type {<T>(count: number, make: () => T) => T[]} */
  const share = (count, make) => Array.from({ length: Math.round(count / RECORDED.taskChecks) }, make);
  const sorted = maker.set(109);
  return {
    merges: [
      ...share(RECORDED.largeMerges, () => maker.expansionAndOwn(between(100, 130), 1)),
      ...share(RECORDED.mediumMerges, () => maker.expansionAndOwn(between(10, 99), between(1, 5))),
      ...share(RECORDED.smallMerges, () => maker.expansionAndOwn(between(1, 9), 1)),
    ],
    // Nearly all were empty.
    normalizations: share(RECORDED.normalizations, () => (maker.random.below(50) > 0 ? [] : maker.set(between(1, 5)))),
    comparisons: share(RECORDED.comparisons, () => [maker.random.pick(sorted), maker.random.pick(sorted)]),
    taskChecks: share(RECORDED.taskChecks, () => maker.createTask(between(10, 99))),
  };
}

/**
 * @param {any} library
 * @param {ReturnType<typeof makeMix>} mix
 */
const replayMix = (library, { merges, normalizations, comparisons, taskChecks }) => [
  merges.map(sets => library.mergeScopeSets(sets[0], sets[1])),
  normalizations.map(set => library.normalizeScopeSet(set)),
  comparisons.map(pair => library.scopeCompare(pair[0], pair[1])),
  taskChecks.map(({ held, expression }) => library.scopesSatisfying(held, expression)),
];

module.exports = { makeMix, replayMix };
