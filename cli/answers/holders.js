'use strict';

// Who has something, and which role gives it to each.

/** @import { RoleResolver, ScopeExpression } from '../../index.js' */
/** @import { Deployment } from '../deployment/index.js' */
/** @import { Entry } from '../input/listing.js' */

const { removeGivenScopes, scopesSatisfying } = require('../../index.js');
const { remembered } = require('../collections.js');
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
 * @property {Pick<Found, 'held' | 'expanded' | 'scopes'> | null} match what every id that a starred role matches has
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
  const isUnder = remembered(scope => overlaps(scope, prefix));
  const found = (/** @type {string[]} */ expanded) => {
    const scopes = expanded.filter(isUnder);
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
  const tryHolding = (/** @type {string[]} */ held) => {
    const expanded = resolver.expand(held);
    const scopes = found(expanded);
    return scopes ? { held, expanded, scopes } : null;
  };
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
    const own = tryHolding(held);
    if (own === null) {
      return [];
    }
    const matchId = noun === 'role' && isStarred(id) ? anyMatchOf(id) : null;
    const match = matchId === null ? null : tryHolding(asRole(matchId));
    const isInPart = matchId !== null && match === null;
    return {
      ...{ ...candidate, ...own, match, isInPart },
      isAdministrator: isAdministrator(id, own.expanded),
      isOpenToStrangers: noun === 'role' && !isInPart && isOpenToStrangers(matchId ?? id),
    };
  });
}

/**
 * A starred role as two holders: what every matching id has, and what only some have. Any other is left as it is.
 * @param {Found} holder
 * @returns {Found[]}
 */
function byReach(holder) {
  const { match } = holder;
  if (match === null) {
    return [holder];
  }
  const shared = new Set(match.scopes);
  const scopes = holder.scopes.filter(scope => !shared.has(scope));
  return [
    { ...holder, ...match },
    ...(scopes.length > 0 ? [{ ...holder, scopes, isInPart: true, isOpenToStrangers: false }] : []),
  ];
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
    const own = new Set(expanded.filter(scope => scope.startsWith('assume:')));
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

module.exports = { byReach, findHolders, grantFinder, overlapping, satisfying };
