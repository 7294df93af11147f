'use strict';

// Test runners load the addon once, and these files again in a realm for each test. Rust finds the caller's `Array`
// and `TypeError` through the `this` of a call, so that `instanceof` holds for what it returns and throws.

const REALM = { callersGlobal: globalThis };

/**
 * Makes each function, and each that it carries, return and throw values of this realm.
 * @template {object} T
 * @param {T} functions
 * @returns {T}
 */
function inThisRealm(functions) {
  const bound = Object.entries(functions)
    .filter(([, value]) => typeof value === 'function')
    .map(([name, call]) => [
      name,
      Object.assign(Object.defineProperty(call.bind(REALM), 'name', { value: name }), inThisRealm(call)),
    ]);
  return Object.fromEntries(bound);
}

module.exports = { REALM, inThisRealm };
