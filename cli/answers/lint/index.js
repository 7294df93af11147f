'use strict';

// The answer of `lint`: every rule, on every role and client.

/** @import { Entry, Extent } from '../../input/listing.js' */
/** @import { Linted, Mistake, Rule } from './rules.js' */

const { RoleResolver, validScope } = require('../../../index.js');
const { without } = require('../../common/collections.js');
const { isStarred } = require('../../common/scopes.js');
const { findBadTemplates, findCycles } = require('./refused-roles.js');
const { RULES, isStaticClient } = require('./rules.js');

/** @typedef {Mistake & { rule: string, severity: Rule['severity'], roleId?: string, clientId?: string, source: string }} Finding */

/**
 * @param {Entry} entry
 * @param {string | null} roleId
 */
function sortScopesOut(entry, roleId) {
  const valid = entry.scopes.filter(validScope);
  const badTemplates = isStarred(roleId ?? '') ? findBadTemplates(valid) : [];
  return { entry, roleId, badTemplates, accepted: without(valid, badTemplates) };
}

/**
 * @param {Linted} linted
 * @returns {Finding[]}
 */
function applyRules(linted) {
  const { entry, roleId } = linted;
  const holder = roleId === null ? { clientId: entry.id } : { roleId };
  // No one can edit a static client, so a warning would be no use.
  const rules = isStaticClient(linted) ? RULES.filter(({ severity }) => severity === 'error') : RULES;
  return rules.flatMap(({ name, severity, find }) =>
    find(linted).map(mistake => ({ rule: name, severity, ...holder, ...mistake, source: entry.source })),
  );
}

/**
 * Errors first, and otherwise in the order of the listing.
 * @param {Entry[]} roles
 * @param {Entry[]} clients
 * @param {Extent} extent of the roles
 */
function findMistakes(roles, clients, extent) {
  const ofRoles = roles.map(role => sortScopesOut(role, role.id));
  const ofClients = clients.map(client => sortScopesOut(client, null));
  const validRoles = ofRoles
    .filter(({ entry }) => validScope(entry.id))
    .map(({ entry, accepted }) => ({ roleId: entry.id, scopes: accepted }));
  const cycles = findCycles(validRoles);
  // Here a scope that triggers any role expands to two.
  const probe = new RoleResolver(validRoles.map(({ roleId }) => ({ roleId, scopes: ['x'] })));
  const triggersNoRole = (/** @type {string} */ scope) => extent === 'whole' && probe.expand([scope]).length === 1;

  return [...ofRoles, ...ofClients]
    .flatMap(one =>
      applyRules({ ...one, cycles: (one.roleId !== null && cycles.get(one.roleId)) || [], triggersNoRole }),
    )
    .sort((a, b) => Number(a.severity !== 'error') - Number(b.severity !== 'error'));
}

module.exports = { findMistakes };
