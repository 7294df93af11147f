'use strict';

// The table of calls against the original.

/** @import { Case } from './calls' */

const ours = require('..');
const { SIZES, makePool } = require('./calls');
const { againstTarget, duration, printHeader, printRow } = require('./format');
const { compare } = require('./measure');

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

module.exports = { reportSpeed };
