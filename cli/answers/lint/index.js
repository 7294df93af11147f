'use strict';

// The answer of `lint`: every rule, on every role and client.

/** @import { Role } from '../../../index.js' */
/** @import { Entry, Extent } from '../../input/listing.js' */
/** @import { Linted, Mistake } from './rules.js' */

const { RoleResolver, satisfiesExpression, validScope } = require('../../../index.js');
const { distinct, remembered, without } = require('../../common/collections.js');
const { ASSUME, PARAMETER, assumedIds, isStarred } = require('../../common/scopes.js');
const { findCycles } = require('./cycles.js');
const { problemWith } = require('./never-matches.js');
const { RULES, isStaticClient } = require('./rules.js');

/** `<..>` twice, or after a star at the end. */
const BAD_TEMPLATE = /<\.\.>.*<\.\.>|\*<\.\.>$/;

/**
 * @param {Entry} entry
 * @param {string | null} roleId
 */
function sortScopesOut(entry, roleId) {
  const valid = entry.scopes.filter(validScope);
  const misusing = isStarred(roleId ?? '') ? valid.filter(scope => BAD_TEMPLATE.test(scope)) : [];
  // The auth service first drops the scopes that others cover.
  const badTemplates = misusing.filter(scope => !satisfiesExpression(without(valid, misusing), scope));
  return { entry, roleId, badTemplates, accepted: without(valid, badTemplates) };
}

/** @param {Linted} linted */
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
 * Returns a function that gives what roles make of a scope with their `<..>`. Their other scopes are left out, and so
 * are those that are wrong whatever the parameter, since each is reported where it is written.
 * @param {Role[]} roles
 * @param {(roleId: string) => Mistake[]} cyclesOf
 */
function parameterFiller(roles, cyclesOf) {
  const isSound = (/** @type {string} */ scope) =>
    scope.includes(PARAMETER) && !BAD_TEMPLATE.test(scope) && problemWith(scope) === null;
  const templates = roles
    .filter(({ roleId }) => isStarred(roleId))
    .map(({ roleId, scopes }) => {
      const inCycles = cyclesOf(roleId).map(({ scope }) => scope);
      return { roleId, scopes: scopes.filter(scope => isSound(scope) && !inCycles.includes(scope)) };
    });
  const resolver = new RoleResolver(templates);
  return remembered(scope =>
    without(resolver.expand([scope]), [scope]).flatMap(one => resolver.explain([scope], one)?.steps.at(-1) ?? []),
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
  const cyclesOf = findCycles(validRoles);
  // Here a scope that triggers any role expands to two. If an id has `assume:` by mistake, that is what is reported.
  const ids = validRoles.map(({ roleId }) => roleId);
  const probe = new RoleResolver(distinct([...ids, ...assumedIds(ids)]).map(roleId => ({ roleId, scopes: ['x'] })));
  const triggersRole = (/** @type {string} */ scope) =>
    probe.expand([scope]).length > 1 || (extent === 'whole' ? false : null);
  const fill = parameterFiller(validRoles, cyclesOf);
  const filledWith = (/** @type {string} */ scope) =>
    scope.startsWith(ASSUME) && !scope.includes(PARAMETER) ? fill(scope) : [];

  return [...ofRoles, ...ofClients]
    .flatMap(one =>
      applyRules({ ...one, cycles: one.roleId === null ? [] : cyclesOf(one.roleId), triggersRole, filledWith }),
    )
    .sort((a, b) => Number(a.severity !== 'error') - Number(b.severity !== 'error'));
}

module.exports = { findMistakes };
