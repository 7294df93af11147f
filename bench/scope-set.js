'use strict';

// What a ScopeSet costs to build, when that has paid for itself, and whether dropped ones are freed.

const assert = require('node:assert/strict');
const original = require('original-11');
const { ScopeSet, satisfiesExpression } = require('..');
const { SIZES, createTask, makePool, oneScope } = require('./calls');
const { inNewProcess } = require('./child');
const { againstTarget, duration, printHeader, printRow } = require('./format');
const { compare, median, throughJson, timeInTurn } = require('./measure');
const { Random, SetMaker } = require('./scopes');

const SETS = 100_000;
const LIVE_SETS = 300;

/**
 * The time to build, and the checks after which that beats the original and our plain function.
 * @param {unknown[][]} pool
 */
function breakEven(pool) {
  const prepared = pool.map(([held, expression]) => [new ScopeSet(/** @type {string[]} */ (held)), expression]);
  const rounds = timeInTurn([
    { call: held => new ScopeSet(held), pool },
    { call: (set, expression) => set.satisfies(expression), pool: prepared },
    { call: original.satisfiesExpression, pool },
    { call: satisfiesExpression, pool },
  ]);
  const checks = [2, 3].map(rival => median(rounds.map(round => round[0] / Math.max(0, round[rival] - round[1]))));
  return {
    build: median(rounds.map(round => round[0])),
    checks: checks.map(count => (count < 1000 ? Math.ceil(count) : 'never')).join(' / '),
  };
}

/**
 * A service with a set for each client: one check of each in turn, against the original on plain arrays.
 * @param {string[][]} [realSets]
 */
function ratioWithManySets(realSets) {
  const maker = new SetMaker(new Random(1), realSets);
  const pool = throughJson(Array.from({ length: LIVE_SETS }, (_, index) => oneScope(maker, 950, index)));
  const sets = pool.map(([held, scope]) => [new ScopeSet(/** @type {string[]} */ (held)), scope]);
  return compare(original.satisfiesExpression, (set, scope) => set.satisfies(scope), pool, sets).ratio;
}

/** @param {string[][]} [realSets] */
function reportScopeSet(realSets) {
  printHeader('Checks until a ScopeSet has paid for itself, against the original / our plain function:', [
    'Scopes',
    'Building',
    'One scope',
    'createTask',
  ]);
  for (const size of SIZES) {
    const [one, task] = [oneScope, createTask].map(input => breakEven(makePool(input, size, realSets)));
    printRow([size, duration(one.build), one.checks, task.checks]);
  }
  console.log(
    `\n${LIVE_SETS} live sets of 950 scopes, used in turn: ${againstTarget(ratioWithManySets(realSets), 5)}.`,
  );
  const peak = inNewProcess([__filename]);
  console.log(
    `\nPeak RSS over ${SETS.toLocaleString('en')} sets of 220 scopes, each checked once, in one synchronous loop: ${peak} MB (target: under 500).`,
  );
}

module.exports = { reportScopeSet };

if (require.main === module) {
  const pool = /** @type {string[][][]} */ (makePool(oneScope, 220));
  let peak = 0;
  for (let i = 0; i < SETS; i++) {
    const [held] = pool[i % pool.length];
    assert(new ScopeSet(held).satisfies(held[0]));
    peak = i % 100 === 0 ? Math.max(peak, process.memoryUsage.rss()) : peak;
  }
  console.log(Math.round(peak / 2 ** 20));
}
