'use strict';

// Finds the role that gives a holder each of some scopes.

/** @import { Deployment } from '../../deployment/index.js' */

const { distinct, groupsOf, remembered } = require('../../common/collections.js');
const { ASSUME, withParameterSign } = require('../../common/scopes.js');

/**
 * @typedef {object} Holding
 * @property {string[]} held unexpanded
 * @property {string[]} expanded
 * @property {string[]} scopes those in question
 */

/**
 * @typedef {object} ScopeOrigin
 * @property {string | null} roleId the role that lists it; `null` if the holder has it outright
 * @property {string} granted
 * @property {boolean} isFromParameter whether the role made it from its parameter, and so does not give it to all
 * @property {string} trigger the scope that triggers the role
 * @property {string[]} through the roles between the holder and that role
 */

/**
 * A key that both have. It goes through the smaller, since every role may list a scope, and a holder may assume them all.
 * @param {Map<string, unknown> | Set<string>} a
 * @param {Map<string, unknown> | Set<string>} b
 */
function findCommon(a, b) {
  const [smaller, larger] = a.size <= b.size ? [a, b] : [b, a];
  for (const key of smaller.keys()) {
    if (larger.has(key)) {
      return key;
    }
  }
  return undefined;
}

/**
 * Returns a function that gives a holder's grants.
 * @param {Deployment} deployment
 * @param {boolean} withChains whether to fill in `through`. If not, the origin of a scope is reused for the next holder
 */
function grantFinder({ roles, resolver }, withChains) {
  /** @type {(scope: string) => Map<string, ScopeOrigin>} by the scope that triggers the role */
  const knownOrigins = remembered(() => new Map());

  /** @type {(held: string[], scope: string) => ScopeOrigin} */
  function findOrigin(held, scope) {
    const chain = resolver.explain(held, scope) ?? { held: scope, steps: [] };
    const { roleId = null, granted = chain.held } = chain.steps.at(-1) ?? {};
    const earlier = chain.steps.slice(0, -1);
    const origin = {
      roleId,
      granted: withParameterSign(granted),
      isFromParameter: roleId !== null && !roles.get(roleId)?.scopes.includes(granted),
      trigger: earlier.at(-1)?.granted ?? chain.held,
      through: withChains ? earlier.map(step => step.roleId) : [],
    };
    if (!withChains && roleId !== null) {
      knownOrigins(scope).set(origin.trigger, origin);
    }
    return origin;
  }

  return (/** @type {Holding} */ { held, expanded, scopes }, ownRoleId = '') => {
    const assumed = new Set(expanded.filter(scope => scope.startsWith(ASSUME)));
    const origins = scopes.map(scope => {
      const known = knownOrigins(scope);
      const trigger = findCommon(known, assumed);
      return (trigger !== undefined && known.get(trigger)) || findOrigin(held, scope);
    });
    return groupsOf(origins, ({ roleId }) => roleId).map(group => ({
      roleId: group[0].roleId,
      scopes: distinct(group.map(origin => origin.granted)),
      fromParameter: distinct(group.filter(origin => origin.isFromParameter).map(origin => origin.granted)),
      through: group[0].through.filter(roleId => roleId !== ownRoleId),
    }));
  };
}

module.exports = { grantFinder };
