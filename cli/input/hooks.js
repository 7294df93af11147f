'use strict';

// Reads a hook's id, and the messages that fire it. Nothing else of a hook is read.

const { validScope } = require('../../index.js');
const { distinctValues, isObject } = require('../common/collections.js');

/**
 * @typedef {object} Binding
 * @property {string} hook its id
 * @property {string} exchange
 * @property {string} name all that decides which messages count, so that any edit to that makes it another binding
 * @property {boolean} takesAll whether every message on the exchange counts
 */

/** @param {unknown} schema */
function digestOf(schema) {
  const sorted = (/** @type {object} */ object) => Object.entries(object).sort(([a], [b]) => (a < b ? -1 : 1));
  const json = JSON.stringify(schema, (_, value) => (isObject(value) ? Object.fromEntries(sorted(value)) : value));
  return require('node:crypto').createHash('sha256').update(json).digest('hex').slice(0, 16);
}

/**
 * `null` if it has no id. `bindings` is `null` if they cannot be read.
 * @param {unknown} value
 * @returns {{ id: string, bindings: Binding[] | null } | null}
 */
function hookIn(value) {
  const { hookGroupId, hookId, bindings: given, triggerSchema } = Object(value);
  if (!validScope(hookGroupId) || !validScope(hookId)) {
    return null;
  }
  const [id, bindings, schema] = [`${hookGroupId}/${hookId}`, given ?? [], triggerSchema ?? {}];
  if (!Array.isArray(bindings) || bindings.some(binding => typeof binding?.exchange !== 'string')) {
    return { id, bindings: null };
  }
  const digest = bindings.length > 0 && digestOf(schema);
  const read = bindings.map(({ exchange, routingKeyPattern }) => ({
    hook: id,
    exchange,
    name: `${exchange} ${routingKeyPattern} (schema ${digest})`,
    takesAll: routingKeyPattern === '#' && Object.keys(schema).every(key => key === 'type'),
  }));
  return { id, bindings: distinctValues(read) };
}

/** @param {string} id of a hook */
const groupOf = id => id.split('/')[0];

module.exports = { groupOf, hookIn };
