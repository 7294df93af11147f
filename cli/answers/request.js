'use strict';

// The answer of `check` for the scopes of one request.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Holder, Subject } from '../deployment/holder.js' */

const { removeGivenScopes, scopesSatisfying } = require('../../index.js');
const { Adviser } = require('./advice/index.js');
const { chainsFor } = require('./chains.js');

/**
 * @param {ScopeExpression} required
 * @param {Subject & { holder: Holder }} subject
 * @param {string[]} anonymousScopes
 */
function checkRequest(required, { holder, deployment, resolver }, anonymousScopes) {
  const held = [...holder.scopes, ...anonymousScopes];
  const expanded = resolver.expand(held);
  const missing = removeGivenScopes(expanded, required);
  // Without roles, only a yes is certain.
  const refusal = deployment === null ? null : false;
  return {
    granted: missing === null || refusal,
    missing,
    chains: chainsFor(resolver, held, scopesSatisfying(expanded, required) ?? []),
    advice: missing === null ? null : new Adviser(deployment).advise(missing, { own: holder.scopes, expanded }),
    holder: holder.label,
    rolesRead: deployment !== null,
  };
}

/** @typedef {ReturnType<typeof checkRequest>} RequestAnswer */

module.exports = { checkRequest };
