'use strict';

// Scope expressions, as people type them and read them.

/** @import { Explanation, ScopeExpression } from '../index.js' */

const { validExpression } = require('../index.js');
const { Trouble, print, printPair, quoted } = require('./output.js');

/**
 * @param {string} operand a scope, or an expression in JSON
 * @returns {ScopeExpression}
 */
function parseRequired(operand) {
  if (operand === '') {
    throw new Trouble('the required scope is empty');
  }
  try {
    const expression = /^\s*[[{"]/.test(operand) ? JSON.parse(operand) : operand;
    validExpression(expression);
    return expression;
  } catch (error) {
    const { path, reason, message } = Object(error);
    const problem = reason ? `${reason}${path && `, at ${path}`}` : message.replace(/\s+/g, ' ');
    throw new Trouble(`${quoted(operand)} is neither a scope nor a JSON expression: ${problem}`);
  }
}

/**
 * @param {ScopeExpression} expression
 * @param {string} [indent]
 */
function printExpression(expression, indent = '  ') {
  if (typeof expression === 'string') {
    print(indent + expression, 'red');
    return;
  }
  const members = expression.AllOf ?? expression.AnyOf;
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

module.exports = { parseRequired, printChain, printExpression };
