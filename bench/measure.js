'use strict';

// Times our side against a baseline.

const assert = require('node:assert/strict');
const { Bench } = require('tinybench');
const { ScopeSet } = require('..');

const ROUNDS = 9;
const ROUND_MILLISECONDS = 30;
/** A sample is a run of calls at least this long, so that reading the clock does not count. */
const SAMPLE_NANOSECONDS = 100_000;

/** @typedef {(a: any, b: any) => unknown} Call */

/** @param {number[]} values */
const median = values => values.toSorted((a, b) => a - b)[values.length >> 1];

/** @param {unknown} value */
const renew = value => (Array.isArray(value) ? value.slice() : value);

/** Results land here so that no call can be optimized away. */
const results = new Array(16);

/**
 * The mean time of one call, in nanoseconds. A sample goes round the whole pool, with new arrays for each call.
 * @param {Call} call
 * @param {unknown[][]} pool
 * @param {number} laps
 */
function time(call, pool, laps) {
  /** @type {unknown[][]} */
  let inputs = [];
  const beforeEach = () => {
    inputs = Array.from({ length: laps * pool.length }, (_, i) => pool[i % pool.length].map(renew));
  };
  const sample = () => {
    for (let i = 0; i < inputs.length; i++) {
      results[i & 15] = call(inputs[i][0], inputs[i][1]);
    }
  };
  const bench = new Bench({ time: ROUND_MILLISECONDS, iterations: 1, warmup: false, throws: true });
  const [{ result }] = bench.add('', sample, { beforeEach, async: false }).runSync();
  assert(result.state === 'completed');
  return (result.latency.mean * 1e6) / inputs.length;
}

/**
 * For each round, the time of one call of each side.
 * @param {{ call: Call, pool: unknown[][] }[]} sides
 */
function timeInTurn(sides) {
  // This also warms the code up.
  const laps = sides.map(({ call, pool }) => Math.ceil(SAMPLE_NANOSECONDS / pool.length / time(call, pool, 1)));
  return Array.from({ length: ROUNDS }, () => sides.map(({ call, pool }, i) => time(call, pool, laps[i])));
}

/**
 * Checks that both sides give the same answers, and then times them in turn.
 * @param {Call} baseline
 * @param {Call} ours
 * @param {unknown[][]} pool the arguments of each call
 * @param {unknown[][]} [ourPool] if ours differ
 */
function compare(baseline, ours, pool, ourPool = pool) {
  pool.forEach(([a, b], i) => {
    const [own, theirs] = [ours(renew(ourPool[i][0]), renew(ourPool[i][1])), baseline(renew(a), renew(b))];
    // A ScopeSet is compared with an array by what it grants.
    assert.deepEqual(own, own instanceof ScopeSet ? new ScopeSet(/** @type {string[]} */ (theirs)) : theirs);
  });
  const rounds = timeInTurn([
    { call: baseline, pool },
    { call: ours, pool: ourPool },
  ]);
  return {
    baseline: median(rounds.map(round => round[0])),
    ours: median(rounds.map(round => round[1])),
    ratio: median(rounds.map(round => round[0] / round[1])),
  };
}

/**
 * The same value with its strings as a service gets them.
 * @template T
 * @param {T} value
 * @returns {T}
 */
const throughJson = value => JSON.parse(JSON.stringify(value));

/** @param {() => unknown} call */
function milliseconds(call) {
  const start = performance.now();
  call();
  return performance.now() - start;
}

module.exports = { compare, median, milliseconds, throughJson, timeInTurn };
