'use strict';

// Finds the role that gives a holder each of some scopes.

/** @import { Deployment } from '../deployment/index.js' */

const { distinct, groupsOf } = require('../common/collections.js');
const { ASSUME } = require('../common/scopes.js');
const { shown } = require('../deployment/matches.js');

/**
 * @typedef {object} Holding
 * @property {string[]} held unexpanded
 * @property {string[]} expanded
 * @property {string[]} scopes those in question
 */

/**
 * @typedef {object} Grant
 * @property {string | null} roleId the role that lists the scopes; `null` if the holder has them outright
 * @property {string[]} scopes
 * @property {string[]} fromParameter those that the role made from its parameter, and so does not give to all
 * @property {string[]} through the roles on the way there
 */

/**
 * @typedef {object} Way
 * @property {string | null} roleId
 * @property {string} granted
 * @property {boolean} isFromParameter
 * @property {string} trigger the scope that triggers the role
 * @property {string[]} through
 */

/**
 * Returns a function that gives a holder's grants.
 * @param {Deployment} deployment
 * @param {boolean} needsThrough without that, the way to a scope can be reused for the next holder
 */
function grantFinder({ roles, resolver }, needsThrough) {
  /** @type {Map<string, Way[]>} */
  const knownWays = new Map();

  /** @type {(held: string[], scope: string) => Way} */
  function findWay(held, scope) {
    const chain = resolver.explain(held, scope) ?? { held: scope, steps: [] };
    const { roleId = null, granted = chain.held } = chain.steps.at(-1) ?? {};
    const earlier = chain.steps.slice(0, -1);
    const way = {
      roleId,
      granted: shown(granted),
      isFromParameter: roleId !== null && !roles.get(roleId)?.scopes.includes(granted),
      trigger: earlier.at(-1)?.granted ?? chain.held,
      through: needsThrough ? earlier.map(step => step.roleId) : [],
    };
    if (!needsThrough && roleId !== null) {
      knownWays.set(scope, [...(knownWays.get(scope) ?? []), way]);
    }
    return way;
  }

  /** @type {(holding: Holding, ownRoleId?: string) => Grant[]} */
  return ({ held, expanded, scopes }, ownRoleId) => {
    const assumed = new Set(expanded.filter(scope => scope.startsWith(ASSUME)));
    const ways = scopes.map(
      scope => knownWays.get(scope)?.find(({ trigger }) => assumed.has(trigger)) ?? findWay(held, scope),
    );
    return groupsOf(ways, ({ roleId }) => roleId).map(group => ({
      roleId: group[0].roleId,
      scopes: distinct(group.map(way => way.granted)),
      fromParameter: distinct(group.filter(way => way.isFromParameter).map(way => way.granted)),
      through: group[0].through.filter(roleId => roleId !== ownRoleId),
    }));
  };
}

module.exports = { grantFinder };
