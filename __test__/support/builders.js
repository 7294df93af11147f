'use strict';

/** Distinct valid scopes that match nothing else in the tests. */
const filler = (count, prefix = 'filler:') => Array.from({ length: count }, (_, i) => `${prefix}${i}`);

/** `innermost` inside this many lists. */
function nest(levels, innermost, wrap = (member, level) => ({ [level % 2 ? 'AllOf' : 'AnyOf']: [member] })) {
  let expression = innermost;
  for (let level = 0; level < levels; level++) {
    expression = wrap(expression, level);
  }
  return expression;
}

/** What a call returns or throws, in a form that can be compared. */
function outcome(call) {
  try {
    return { returns: call() };
  } catch (error) {
    return { throws: { name: error.name, code: error.code, message: error.message } };
  }
}

module.exports = { filler, nest, outcome };
