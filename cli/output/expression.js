'use strict';

// Prints scope expressions, and chains of roles.

/** @import { Explanation, ScopeExpression } from '../../index.js' */

const { membersOf } = require('../expression.js');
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
 * @param {Explanation} chain
 * @param {string} indent
 */
function printChain({ held, steps }, indent) {
  print(`${indent}holds ${held}`);
  steps.forEach(({ roleId, granted }) => printPair(`${indent}role ${roleId}`, `grants ${granted}`));
}

module.exports = { printChain, printExpression };
