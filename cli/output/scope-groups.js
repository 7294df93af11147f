'use strict';

// Prints each scope once, under the holders that gain or lose it. Scopes that have the same holders make a group, so
// the length is that of scopes plus holders, and not of their product.

const { distinct, groupsOf } = require('../common/collections.js');
const { printFolded } = require('./parts.js');
const { print, printHeading, printPair } = require('./terminal.js');

/** @typedef {{ name: string, scopes: string[] }} Row a holder */

/** @param {Row[]} rows */
function groupScopes(rows) {
  /** @type {Map<string, string[]>} */
  const holdersOf = new Map(distinct(rows.flatMap(row => row.scopes)).map(scope => [scope, []]));
  rows.forEach(({ name, scopes }) => scopes.forEach(scope => holdersOf.get(scope)?.push(name)));
  const groups = groupsOf([...holdersOf.keys()].sort(), scope => JSON.stringify(holdersOf.get(scope)));
  return groups.map(scopes => ({ scopes, holders: holdersOf.get(scopes[0]) ?? [] }));
}

/**
 * @param {string} heading
 * @param {Row[]} rows
 * @param {object} layout
 * @param {'+' | '-'} layout.sign
 * @param {number} layout.most how many holders of a group to name. Losses also fold their scopes and groups at this
 * @param {Map<string, string>} [layout.remarks] on some scopes
 */
function printScopeGroups(heading, rows, { sign, most, remarks }) {
  const groups = groupScopes(rows);
  const style = sign === '+' ? 'green' : 'red';
  const mostScopes = sign === '+' ? Infinity : most;
  if (groups.length > 0) {
    printHeading(heading);
  }
  printFolded(groups, { most: mostScopes, noun: 'group', isSpaced: true }, ({ scopes, holders }) => {
    printFolded(holders, { most, noun: 'holder' }, name => print(`  ${name}`));
    printFolded(scopes, { most: mostScopes, noun: 'scope', indent: '    ' }, scope => {
      const remark = remarks?.get(scope);
      return remark ? printPair(`    ${sign} ${scope}`, remark, style) : print(`    ${sign} ${scope}`, style);
    });
  });
}

module.exports = { printScopeGroups };
