'use strict';

// Reads scope expressions as people type them, and takes them apart.

/** @import { AllOf, AnyOf, ScopeExpression } from '../../index.js' */

const { validExpression } = require('../../index.js');
const { CommandError, quoted } = require('./messages.js');

/** @param {AllOf | AnyOf} list */
const membersOf = list => list.AllOf ?? list.AnyOf;

/**
 * @param {ScopeExpression} expression
 * @returns {string[]}
 */
const scopesIn = expression =>
  typeof expression === 'string' ? [expression] : membersOf(expression).flatMap(scopesIn);

/**
 * @param {ScopeExpression} expression
 * @param {(scope: string) => ScopeExpression} change
 * @returns {ScopeExpression}
 */
function mapScopes(expression, change) {
  if (typeof expression === 'string') {
    return change(expression);
  }
  const members = membersOf(expression).map(member => mapScopes(member, change));
  return expression.AllOf ? { AllOf: members } : { AnyOf: members };
}

/**
 * As the services would say it: nothing, the one member, or all of them.
 * @param {ScopeExpression[]} members
 */
const allOf = members => (members.length > 1 ? { AllOf: members } : (members[0] ?? null));

/** `{"AnyOf": []}` and `"a:b"` are JSON; `a:b` is not. */
const STARTS_AS_JSON = /^\s*[[{"]/;

/**
 * @param {string} operand a scope, or an expression in JSON
 * @returns {ScopeExpression}
 */
function parseRequired(operand) {
  if (operand === '') {
    throw new CommandError('the required scope is empty');
  }
  try {
    const expression = STARTS_AS_JSON.test(operand) ? JSON.parse(operand) : operand;
    validExpression(expression);
    return expression;
  } catch (error) {
    const { path, reason, message } = Object(error);
    const problem = reason ? `${reason}${path && `, at ${path}`}` : message.replaceAll('\n', ' ');
    throw new CommandError(`${quoted(operand)} is neither a scope nor a JSON expression: ${problem}`);
  }
}

module.exports = { allOf, mapScopes, membersOf, parseRequired, scopesIn };
