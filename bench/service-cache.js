'use strict';

// What the auth service's resolver does once it has seen an input's roles, on 11.0.0's functions. That
// resolver is not a package. This one never evicts and keeps no order of use, which only flatters it.

const { mergeScopeSets, normalizeScopeSet, scopeCompare } = require('original-11');

const TRIGGERS_ROLES = /^(assume:|(a(s(s(u(me?)?)?)?)?)?\*$)/;

/** @param {(scopes: string[]) => string[]} expand answers for roles that are not yet in the cache */
function withServiceCache(expand) {
  /** @type {Map<string, string[]>} */
  const cache = new Map();
  return (/** @type {string[]} */ scopes) => {
    const normalized = normalizeScopeSet(scopes.sort(scopeCompare));
    const triggers = normalized.filter(scope => TRIGGERS_ROLES.test(scope));
    const key = triggers.join('\n');
    let expanded = cache.get(key);
    if (expanded === undefined) {
      cache.set(key, (expanded = expand(triggers)));
    }
    return mergeScopeSets(normalized, expanded);
  };
}

module.exports = { withServiceCache };
