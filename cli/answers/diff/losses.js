'use strict';

// Finds the losses that are less than they seem, so that no one takes a scope to be gone while it is not.

/** @import { Sides } from '../../deployment/sides.js' */
/** @import { Stranger } from '../../roles/strangers.js' */
/** @import { Change } from './changes.js' */

const { satisfiesExpression } = require('../../../index.js');
const { distinct, without } = require('../../common/collections.js');
const { ASSUME, hasAnyText, isStarred, overlaps, widened, withoutStar } = require('../../common/scopes.js');
const { diffExpansions, withParameterSign } = require('../../roles/matches.js');
const { openRolesOf } = require('../../roles/open-roles.js');
const { idUnder } = require('../../roles/policies.js');

/** @param {string[]} scopes */
const forAnswer = scopes => distinct(scopes).map(withParameterSign).sort();

/**
 * @param {Change[]} changes
 * @param {Sides} sides
 * @param {Stranger[]} strangers
 */
function qualifyLosses(changes, sides, strangers) {
  const expandAfter = (/** @type {string[]} */ ids) => sides.after.resolver.expand(ids.map(id => ASSUME + id));
  const anonymous = expandAfter(['anonymous']);
  // `a**` satisfies `a*` without covering it.
  const stillAnonymous = distinct(changes.flatMap(({ lost }) => lost)).filter(
    scope => satisfiesExpression(anonymous, scope) && !diffExpansions(anonymous, [scope]).gained.includes(scope),
  );
  const lostInPart = changes.flatMap(({ lost, after }) =>
    lost.filter(scope => isStarred(scope) && after.some(kept => kept.startsWith(withoutStar(scope)))),
  );

  // The wildcard of a starred role has whatever any id under it keeps.
  const keptByNarrowerIds = changes
    .filter(({ kind }) => kind === 'matches')
    .map(({ listedIds: [roleId], lost }) => {
      const kept = expandAfter([roleId]);
      const isKept = (/** @type {string} */ scope) =>
        hasAnyText(scope) ? kept.some(other => overlaps(other, widened(scope))) : satisfiesExpression(kept, scope);
      return { roleId, scopes: forAnswer(lost.filter(isKept)) };
    });

  const losing = changes
    .filter(({ kind }) => kind === 'strangers')
    .map(({ id, listedIds, lost }) => ({ id, roleIds: listedIds, scopes: without(lost, stillAnonymous) }))
    .filter(({ scopes }) => scopes.length > 0);
  const ofStrangers =
    losing.length > 0 ? expandAfter(strangers.flatMap(({ id }) => idUnder(id, sides.after.policies) ?? [])) : [];
  const lostByStrangers = distinct(losing.flatMap(({ scopes }) => scopes));
  return {
    stillAnonymous: forAnswer(stillAnonymous),
    lostInPart: forAnswer(lostInPart),
    keptByNarrowerIds,
    strangerLosses: openRolesOf(losing, () => undefined),
    keptBySomeStrangers: forAnswer(lostByStrangers.filter(scope => satisfiesExpression(ofStrangers, scope))),
  };
}

module.exports = { qualifyLosses };
