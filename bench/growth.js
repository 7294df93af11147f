'use strict';

// How time and memory grow from 10,000 to 100,000 scopes or nodes. The original is too slow to join in.

const fs = require('node:fs');
const library = require('..');
const { inNewProcess } = require('./child');
const { printHeader, printRow, rounded } = require('./format');
const { median, milliseconds, throughJson } = require('./measure');
const { Random, makeScope } = require('./scopes');

const SMALL = 10_000;
const LARGE = 100_000;
const PREFIXES = ['', 'p'.repeat(200)];
const ROUNDS = 7;

/** @typedef {{ shuffled: string[], other: string[], sorted: string[], otherSorted: string[] }} Sets */

/**
 * @param {number} size
 * @param {string} prefix
 * @returns {Sets}
 */
function makeSets(size, prefix) {
  const random = new Random(size);
  const scopes = Array.from({ length: size * 1.5 }, (_, i) => prefix + makeScope(random).replace(/\*?$/, `${i}/$&`));
  const [shuffled, other] = [scopes.slice(0, size), scopes.slice(-size)].map(set => random.shuffled(set));
  const [sorted, otherSorted] = [shuffled, other].map(set => set.toSorted(library.scopeCompare));
  return throughJson({ shuffled, other, sorted, otherSorted });
}

/**
 * @param {string[]} scopes
 * @param {number} size
 */
const groups = (scopes, size) =>
  Array.from({ length: scopes.length / size }, (_, i) => scopes.slice(i * size, (i + 1) * size));

/** @param {string[]} scopes */
const wide = scopes => ({ AllOf: groups(scopes, 4).map(AnyOf => ({ AnyOf })) });

/**
 * One level for every hundred scopes.
 * @param {string[]} scopes
 */
const deep = scopes =>
  groups(scopes, 100).reduce(
    (inner, group) => ({ AllOf: [...group, inner] }),
    /** @type {library.ScopeExpression} */ ('a'),
  );

/** @type {Record<string, (sets: Sets) => [Function, ...unknown[]]>} */
const CALLS = {
  normalizeScopeSet: sets => [library.normalizeScopeSet, sets.sorted],
  mergeScopeSets: sets => [library.mergeScopeSets, sets.sorted, sets.otherSorted],
  scopeUnion: sets => [library.scopeUnion, sets.shuffled, sets.other],
  scopeIntersection: sets => [library.scopeIntersection, sets.shuffled, sets.other],
  satisfiesExpression: sets => [library.satisfiesExpression, sets.shuffled, wide(sets.other)],
  scopesSatisfying: sets => [library.scopesSatisfying, sets.shuffled, { AnyOf: sets.other }],
  removeGivenScopes: sets => [library.removeGivenScopes, sets.shuffled, wide(sets.other)],
  scopeMatch: sets => [library.scopeMatch, sets.shuffled, groups(sets.other, 4)],
  validExpression: sets => [library.validExpression, wide(sets.other)],
  'ScopeSet, new and diff': sets => [() => new library.ScopeSet(sets.shuffled).diff(sets.other)],
  'simplifyScopeExpression, wide': sets => [library.simplifyScopeExpression, wide(sets.other)],
  'simplifyScopeExpression, deep': sets => [library.simplifyScopeExpression, deep(sets.other)],
};

/**
 * The call, on arrays of its own.
 * @param {string} name
 * @param {Sets} sets
 */
function prepare(name, sets) {
  const [call, ...args] = CALLS[name]({ ...sets, shuffled: [...sets.shuffled], other: [...sets.other] });
  return () => call(...args);
}

/** @param {'VmRSS' | 'VmHWM'} field */
const megabytes = field =>
  Number(fs.readFileSync('/proc/self/status', 'utf8').match(`${field}:\\s*(\\d+)`)?.[1]) / 1024;

/**
 * How far one call raises this process's memory, and how much of that stays.
 * @param {() => unknown} call
 */
function memoryOf(call) {
  globalThis.gc?.();
  const before = megabytes('VmRSS');
  // Resets the peak.
  fs.writeFileSync('/proc/self/clear_refs', '5');
  call();
  const peak = megabytes('VmHWM') - before;
  globalThis.gc?.();
  return { peak, kept: megabytes('VmRSS') - before };
}

/**
 * Measures in a new process, in which glibc is told to keep no freed blocks that could hide an allocation.
 * @param {string} name
 * @param {number} size
 * @param {string} prefix
 * @returns {ReturnType<typeof memoryOf>}
 */
function memoryInChild(name, size, prefix) {
  return inNewProcess(['--expose-gc', '--single-threaded-gc', __filename, name, String(size), prefix], {
    MALLOC_MMAP_THRESHOLD_: '16384',
  });
}

function reportGrowth() {
  const columns = ['Call', 'Time', 'Memory', 'Time, long prefix', 'Memory, long prefix'];
  printHeader('Growth from 10,000 to 100,000, and the figure at 100,000:', columns);
  const inputs = PREFIXES.map(prefix => ({ prefix, sets: [SMALL, LARGE].map(size => makeSets(size, prefix)) }));
  for (const name of Object.keys(CALLS)) {
    const cells = inputs.flatMap(({ prefix, sets }) => {
      const rounds = Array.from({ length: ROUNDS }, () => sets.map(set => milliseconds(prepare(name, set))));
      const time = `${rounded(median(rounds.map(([small, large]) => large / small)))}×, ${rounded(median(rounds.map(round => round[1])))} ms`;
      if (process.platform !== 'linux') {
        return [time, 'Linux only'];
      }
      const [small, large] = [SMALL, LARGE].map(size => memoryInChild(name, size, prefix));
      return [
        time,
        `${rounded(large.peak / small.peak)}×, ${Math.round(large.peak)} MB, ${Math.round(large.kept)} kept`,
      ];
    });
    printRow([name, ...cells]);
  }
}

module.exports = { reportGrowth };

if (require.main === module) {
  const [name, size, prefix] = process.argv.slice(2);
  const call = prepare(name, makeSets(Number(size), prefix));
  console.log(JSON.stringify(memoryOf(call)));
}
