'use strict';

// Prints scope expressions, and chains of roles.

/** @import { Explanation, ScopeExpression } from '../../index.js' */

const { membersOf } = require('../common/expression.js');
const { printFolded } = require('./folding.js');
const { print, printPair } = require('./terminal.js');

/**
 * @param {ScopeExpression} expression
 * @param {string} [indent]
 */
function printExpression(expression, indent = '  ') {
  if (typeof expression === 'string') {
    print(indent + expression, 'red');
    return;
  }
  const members = membersOf(expression);
  if (members.length === 1) {
    printExpression(members[0], indent);
    return;
  }
  print(`${indent}${expression.AllOf ? 'all of' : 'one of'}${members.length > 0 ? '' : ' nothing'}`);
  members.forEach(member => printExpression(member, `${indent}  `));
}

/**
 * @param {(Explanation & { scope: string })[]} chains
 * @param {number} most
 */
function printChains(chains, most) {
  printFolded(chains, { most, noun: 'scope' }, ({ scope, held, steps }) => {
    print(`  ${scope}`, 'green');
    print(`    holds ${held}`);
    steps.forEach(({ roleId, granted }) => printPair(`    role ${roleId}`, `grants ${granted}`));
  });
}

module.exports = { printChains, printExpression };
