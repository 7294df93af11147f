'use strict';

// The table of calls against the original.

/** @import { Case } from './calls' */

const ours = require('..');
const { CASES, SIZES, makePool } = require('./calls');
const { againstTarget, duration, printHeader, printRow } = require('./format');
const { compare, median, throughJson } = require('./measure');

const original = { ...require('original-10'), ...require('original-11') };

/**
 * @param {Case} benchCase
 * @param {number} size
 * @param {string[][]} [realSets]
 */
function measure({ input, call, prepare, ours: ourCall }, size, realSets) {
  const pool = makePool(input, size, realSets);
  return compare(
    call(original),
    ourCall ?? call(ours),
    pool,
    prepare && pool.map(([first, second]) => [prepare(first), second]),
  );
}

/**
 * @param {Case} benchCase
 * @param {number} size
 */
const targetOf = ({ targets, wasmTargets }, size) => (ours.engine === 'wasm' ? wasmTargets : targets)?.[size];

/**
 * Prints the tables, and returns the ratios of the calls that have sizes.
 * @param {Case[]} cases
 * @param {string[][]} [realSets]
 */
function reportSpeed(cases, realSets) {
  printHeader("The original's time over ours, and our time:", ['Call', ...SIZES.map(size => `${size} scopes`)]);
  const rows = cases
    .filter(({ sizes }) => !sizes)
    .map(benchCase => {
      const results = SIZES.map(size => measure(benchCase, size, realSets));
      printRow([
        benchCase.name,
        ...results.map(
          ({ ratio, ours }, i) => `${againstTarget(ratio, targetOf(benchCase, SIZES[i]))}, ${duration(ours)}`,
        ),
      ]);
      return { name: benchCase.name, ratios: results.map(({ ratio }) => ratio) };
    });
  printHeader('Calls of one size:', ['Call', 'Ratio', 'Ours']);
  for (const benchCase of cases) {
    for (const size of benchCase.sizes ?? []) {
      const { ratio, ours } = measure(benchCase, size, realSets);
      printRow([benchCase.name, againstTarget(ratio, targetOf(benchCase, size)), duration(ours)]);
    }
  }
  return rows;
}

const HEADLINES = ['scopesSatisfying, one scope', 'scopesSatisfying, createTask', 'scopeIntersection'];
const HEADLINE_SIZE = 220;
const MIXED_ROUNDS = 15;

/**
 * The README's three calls, each timed alone between all the other calls of the table. A loop of one call suits the
 * compiler and the branch predictor better than a real program does.
 * @param {string[][]} [realSets]
 */
function reportMixed(realSets) {
  const cases = CASES.filter(({ sizes, prepare }) => !sizes && !prepare);
  const pools = cases.map(({ input }) => makePool(input, HEADLINE_SIZE, realSets));

  /** The nanoseconds of each case, over its whole pool. */
  function timeRound(/** @type {unknown} */ library) {
    const calls = cases.map(({ call }) => call(library));
    const totals = cases.map(() => 0);
    for (let at = 0; at < pools[0].length; at++) {
      calls.forEach((call, index) => {
        const [first, second] = throughJson(pools[index][at]);
        const start = performance.now();
        call(first, second);
        totals[index] += (performance.now() - start) * 1e6;
      });
    }
    return totals;
  }

  const rounds = Array.from({ length: 2 * MIXED_ROUNDS }, () => [original, ours].map(timeRound)).slice(MIXED_ROUNDS);
  printHeader(`Against ${HEADLINE_SIZE} scopes, in turn with other calls:`, ['Call', 'Ratio', 'Ours']);
  for (const name of HEADLINES) {
    const index = cases.findIndex(benchCase => benchCase.name === name);
    const ratio = median(rounds.map(([theirs, own]) => theirs[index] / own[index]));
    printRow([name, againstTarget(ratio), duration(median(rounds.map(([, own]) => own[index])) / pools[index].length)]);
  }
}

module.exports = { reportMixed, reportSpeed };
