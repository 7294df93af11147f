'use strict';

// Prints each scope once, with the holders that gain or lose it. Scopes that have the same holders make a group, so
// the length is that of scopes plus holders, and not of their product.

const { distinct, groupsOf, ranked } = require('../common/collections.js');
const { printFolded } = require('./folding.js');
const { print, printPair } = require('./terminal.js');

/** @typedef {{ name: string, scopes: string[], rank: number }} Row a holder. One of a lower rank is folded later */
/** @typedef {{ scopes: string[], holders: Row[] }} Group */

/** The least that is worth showing of a group: two scopes, two holders, and a line for the rest of each. */
const LEAST_LINES = 6;
const MOST_HOLDERS = 6;
const MOST_LINES_A_GROUP = 24;

/** The scopes that a reviewer must see even in a folded list, worst first: `*` and `queue:*`, then secrets and so on. */
const SENSITIVE = [/^[^:]*:?\*$/, /^(?:secrets|auth):/, /^assume:/];

/** @param {string} scope */
function urgencyOf(scope) {
  const index = SENSITIVE.findIndex(form => form.test(scope));
  return index < 0 ? SENSITIVE.length : index;
}

/**
 * @param {Row[]} rows
 * @returns {Group[]}
 */
function groupScopes(rows) {
  /** @type {Map<string, number[]>} */
  const holdersOf = new Map(distinct(rows.flatMap(row => row.scopes)).map(scope => [scope, []]));
  rows.forEach(({ scopes }, index) => scopes.forEach(scope => holdersOf.get(scope)?.push(index)));
  const groups = groupsOf([...holdersOf.keys()].sort(), scope => String(holdersOf.get(scope))).map(scopes => {
    const holders = (holdersOf.get(scopes[0]) ?? []).map(index => rows[index]);
    return { scopes, holders: ranked(holders, ({ rank }) => [rank]) };
  });
  return ranked(groups, ({ scopes, holders }) => [
    scopes.reduce((worst, scope) => Math.min(worst, urgencyOf(scope)), Infinity),
    holders[0].rank,
    -holders.length,
  ]);
}

/**
 * @param {Row[]} rows
 * @param {object} layout
 * @param {'+' | '-'} layout.sign
 * @param {number} layout.lines about how many it may take
 * @param {boolean} [layout.isInFull] whether each holder is named, and a group may take all the lines
 * @param {Map<string, string>} [layout.remarks] on some scopes
 */
function printScopeGroups(rows, { sign, lines, isInFull = false, remarks }) {
  const groups = groupScopes(rows);
  const mostGroups = Math.floor(lines / LEAST_LINES);
  const evenShare = Math.floor(lines / Math.min(groups.length, mostGroups));
  const share = isInFull ? evenShare : Math.min(evenShare, MOST_LINES_A_GROUP);
  const style = sign === '+' ? 'green' : 'red';
  const unnamed = new Set(rows);

  printFolded(groups, { most: mostGroups, noun: 'group' }, ({ scopes, holders }) => {
    const mostHolders = lines === Infinity ? lines : Math.min(MOST_HOLDERS, Math.floor(share / 3));
    const mostScopes = lines === Infinity ? lines : share - Math.min(holders.length, mostHolders + 1) - 1;
    const inOrder = scopes.length > mostScopes ? ranked(scopes, scope => [urgencyOf(scope)]) : scopes;
    printFolded(inOrder, { most: mostScopes, noun: 'scope' }, scope => {
      const remark = remarks?.get(scope);
      return remark ? printPair(`  ${sign} ${scope}`, remark, style) : print(`  ${sign} ${scope}`, style);
    });
    const fresh = holders.filter(holder => isInFull && unnamed.has(holder));
    const most = Math.max(mostHolders, fresh.length);
    printFolded(distinct([...fresh, ...holders]), { most, noun: 'holder', indent: '    ' }, holder => {
      unnamed.delete(holder);
      print(`    ${holder.name}`);
    });
  });
  if (isInFull && unnamed.size > 0) {
    print('  Those groups are also for:');
    unnamed.forEach(({ name }) => print(`    ${name}`));
  }
}

module.exports = { printScopeGroups };
