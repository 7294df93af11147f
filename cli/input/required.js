'use strict';

// Scope expressions, as people type them.

const { validExpression } = require('../../index.js');
const { CommandError, quoted } = require('../common/error.js');

/** `{"AnyOf": []}` and `"a:b"` are JSON; `a:b` is not. */
const STARTS_AS_JSON = /^\s*[[{"]/;

/**
 * @param {string} operand a scope, or an expression in JSON
 * @returns {import('../../index.js').ScopeExpression}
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

module.exports = { parseRequired };
