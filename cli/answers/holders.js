'use strict';

// Who has something, and which role gives it to each.

/** @import { RoleResolver, ScopeExpression } from '../../index.js' */
/** @import { Deployment } from '../deployment/index.js' */
/** @import { Entry } from '../input/listing.js' */

const { removeGivenScopes, scopesSatisfying } = require('../../index.js');
const { marksOf } = require('../deployment/index.js');
const { isAdministrator, isOpenToStrangers } = require('../deployment/standing.js');
const { anyMatchOf, isStarred, overlaps } = require('../deployment/starred.js');

/**
 * @typedef {object} Question
 * @property {(expanded: string[]) => string[] | undefined} found the scopes that make these an answer, if they are one
 * @property {string[]} roleIds those worth trying
 * @property {string[]} besideRoles what a role counts together with
 * @property {boolean} isEveryones
 */

/**
 * @typedef {object} Found
 * @property {'role' | 'client'} noun
 * @property {string} id
 * @property {string[]} held unexpanded
 * @property {string[]} expanded
 * @property {string[]} scopes what the question found
 * @property {string[]} marks
 * @property {boolean} isInPart whether it is a starred role that does not give this to every matching id
 * @property {boolean} isAdministrator
 * @property {boolean} isOpenToStrangers
 */

/**
 * Who satisfies an expression. If everyone does, only the roles that have it of their own are wanted.
 * @param {ScopeExpression} required
 * @param {Deployment} deployment
 * @param {string[]} everyones
 * @returns {Question}
 */
function satisfying(required, { resolver }, everyones) {
  const beyondEveryones = removeGivenScopes(resolver.expand(everyones), required);
  return {
    found: expanded => scopesSatisfying(expanded, required),
    roleIds: resolver.rolesGranting(beyondEveryones ?? required),
    besideRoles: beyondEveryones === null ? [] : everyones,
    isEveryones: beyondEveryones === null,
  };
}

/**
 * Who has anything under a prefix.
 * @param {string} prefix without a star
 * @param {Deployment} deployment
 * @param {string[]} everyones
 * @returns {Question}
 */
function overlapping(prefix, { roles, resolver }, everyones) {
  const found = (/** @type {string[]} */ expanded) => {
    const scopes = expanded.filter(scope => overlaps(scope, prefix));
    return scopes.length > 0 ? scopes : undefined;
  };
  const isEveryones = found(resolver.expand(everyones)) !== undefined;
  return { found, roleIds: [...roles.keys()].sort(), besideRoles: [], isEveryones };
}

/**
 * @param {Question} question
 * @param {RoleResolver} resolver
 * @param {Entry[]} clients
 * @param {string[]} everyones
 * @returns {Found[]}
 */
function findHolders({ found, roleIds, besideRoles }, resolver, clients, everyones) {
  const asRole = (/** @type {string} */ id) => [`assume:${id}`, ...besideRoles];
  const candidates = [
    ...roleIds.map(id => ({ noun: /** @type {const} */ ('role'), id, held: asRole(id), marks: [] })),
    ...clients
      .toSorted((a, b) => (a.id < b.id ? -1 : 1))
      .map(client => ({
        noun: /** @type {const} */ ('client'),
        id: client.id,
        held: [...client.scopes, ...everyones],
        marks: marksOf(client),
      })),
  ];
  return candidates.flatMap(candidate => {
    const { noun, id, held } = candidate;
    const expanded = resolver.expand(held);
    const scopes = found(expanded);
    if (scopes === undefined) {
      return [];
    }
    const match = noun === 'role' && isStarred(id) ? anyMatchOf(id) : null;
    const isInPart = match !== null && found(resolver.expand(asRole(match))) === undefined;
    return {
      ...{ ...candidate, expanded, scopes, isInPart },
      isAdministrator: isAdministrator(id, expanded),
      isOpenToStrangers: noun === 'role' && !isInPart && isOpenToStrangers(match ?? id),
    };
  });
}

/**
 * @typedef {object} Grant
 * @property {string | null} roleId the role that lists the scope; `null` if the holder has it outright
 * @property {string} granted
 * @property {boolean} isListed whether the role lists it as it is, and so gives it to all its holders
 * @property {string[]} through the roles on the way there
 */

/**
 * Returns a function that finds the grant behind each scope that a holder was found by.
 * @param {Deployment} deployment
 * @param {boolean} needsWay whether `through` is wanted. Without it, a grant can be reused for the next holder
 */
function grantFinder({ roles, resolver }, needsWay) {
  /** @type {Map<string, { trigger: string, grant: Grant }[]>} */
  const known = new Map();
  return (/** @type {Found} */ { noun, id, held, expanded, scopes }) => {
    const own = new Set(expanded);
    return scopes.map(scope => {
      const reusable = known.get(scope)?.find(({ trigger }) => own.has(trigger));
      if (reusable) {
        return reusable.grant;
      }
      const chain = resolver.explain(held, scope) ?? { held: scope, steps: [] };
      const { roleId = null, granted = chain.held } = chain.steps.at(-1) ?? {};
      const before = chain.steps.slice(0, -1);
      const through = needsWay ? before.map(step => step.roleId).filter(other => noun !== 'role' || other !== id) : [];
      const isListed = roleId !== null && Boolean(roles.get(roleId)?.scopes.includes(granted));
      /** @type {Grant} */
      const grant = { roleId, granted, isListed, through };
      if (!needsWay && roleId !== null) {
        const trigger = before.at(-1)?.granted ?? chain.held;
        known.set(scope, [...(known.get(scope) ?? []), { trigger, grant }]);
      }
      return grant;
    });
  };
}

module.exports = { findHolders, grantFinder, overlapping, satisfying };
