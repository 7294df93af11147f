'use strict';

// Test runners load the addon once, and these files again in a realm for each test. Rust finds the caller's `Array`
// and `TypeError` through the `this` of a call, so that `instanceof` holds for what it returns and throws.

/** @typedef {{ callersGlobal: typeof globalThis, callersMethod?: string }} Caller */

/** @type {Caller} */
const REALM = { callersGlobal: globalThis };

/**
 * The `this` for a call on behalf of a method, whose name then starts the message of an error.
 * @param {string} name
 * @returns {Caller}
 */
const methodCalled = name => ({ ...REALM, callersMethod: name });

/**
 * An error such as Rust makes, for an argument that Rust never sees.
 * @param {Caller} caller
 * @param {string} subject
 * @param {string} reason
 */
function invalidArgument({ callersMethod }, subject, reason) {
  const message = `${callersMethod ? `${callersMethod}: ` : ''}Invalid ${subject}: ${reason}`;
  return Object.assign(new TypeError(message), { path: '', reason });
}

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

module.exports = { REALM, inThisRealm, invalidArgument, methodCalled };
