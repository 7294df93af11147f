'use strict';

// The engine's own 14 functions, which take every call that is malformed or over a limit.

const { engine } = require('../engine/index.js');
const { sharedBuffer } = require('./packed.js');

/**
 * Makes each function return and throw values of this realm, which `sharedBuffer` names.
 * @template {object} T
 * @param {T} functions
 * @returns {T}
 */
function inThisRealm(functions) {
  const bound = Object.entries(functions)
    .filter(([, value]) => typeof value === 'function')
    .map(([name, call]) => [
      name,
      Object.assign(Object.defineProperty(call.bind(sharedBuffer), 'name', { value: name }), inThisRealm(call)),
    ]);
  return Object.fromEntries(bound);
}

/** @type {import('../engine/types').Functions} */
const plain = inThisRealm(engine);
const plainV1 = inThisRealm(engine.internal.v1);

module.exports = { plain, plainV1 };
