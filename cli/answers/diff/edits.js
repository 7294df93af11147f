'use strict';

// The edits to what roles and clients list, which cause the changes.

/** @import { Sides } from '../../deployment/sides.js' */
/** @import { Change } from './changes.js' */

const { satisfiesExpression } = require('../../../index.js');
const { distinct, distinctValues, remembered, without } = require('../../common/collections.js');
const { ANY_TEXT, ASSUME, PARAMETER, assumedIds, canBeUnder, filledIn, widened } = require('../../common/scopes.js');
const { stepsTo } = require('../../roles/hooks.js');
const { overlapFinder } = require('../../roles/overlaps.js');
const { policyOf, repositoryOf } = require('../../roles/policies.js');
const { idsIn } = require('./changes.js');

/**
 * @typedef {object} Edit
 * @property {string} [roleId]
 * @property {string} [clientId]
 * @property {'added' | 'edited' | 'deleted'} change
 * @property {string[]} added
 * @property {string[]} removed
 */

/**
 * @param {Sides} sides
 * @param {'roles' | 'clients'} kind
 * @returns {Edit[]}
 */
const findEdits = (sides, kind) =>
  idsIn(sides, kind).flatMap(id => {
    const [was, is] = [sides.before, sides.after].map(side => side[kind].get(id));
    const [before, after] = [was, is].map(entry => distinct(entry?.scopes ?? []).sort());
    const [added, removed] = [without(after, before), without(before, after)];
    const change = was === undefined ? 'added' : is === undefined ? 'deleted' : 'edited';
    const isSame = change === 'edited' && added.length + removed.length === 0;
    return isSame ? [] : { [kind === 'roles' ? 'roleId' : 'clientId']: id, change, added, removed };
  });

/**
 * Returns a function that gives the ids of the edited roles which some scopes trigger.
 * @param {Edit[]} edits
 */
function triggerFinder(edits) {
  const overlapping = overlapFinder(edits.flatMap(({ roleId }) => (roleId === undefined ? [] : ASSUME + roleId)));
  const triggeredBy = remembered(scope => (canBeUnder(scope, ASSUME) ? assumedIds(overlapping(scope)) : []));
  return (/** @type {string[]} */ scopes) => new Set(scopes.flatMap(scope => triggeredBy(scope)));
}

/**
 * The edits that may be behind some changes.
 * @param {Edit[]} edits
 * @param {Change[]} withinLimits the changes
 * @param {Change[]} ofEveryHolder the same without the limit on holders
 */
function editsBehind(edits, withinLimits, ofEveryHolder) {
  const clientIds = new Set(withinLimits.filter(({ kind }) => kind === 'clients').map(({ id }) => id));
  const roleIds = new Set(ofEveryHolder.filter(({ kind }) => kind !== 'clients').flatMap(change => change.listedIds));
  const held = distinct(withinLimits.flatMap(({ before, after }) => [...before, ...after]));
  const triggered = triggerFinder(edits)(held.map(widened));
  return edits.filter(({ roleId, clientId = '' }) =>
    roleId === undefined ? clientIds.has(clientId) : roleIds.has(roleId) && triggered.has(roleId),
  );
}

/** @param {Change[]} changes */
const originsOf = changes => distinct(distinct(changes.map(({ stranger }) => stranger?.origins ?? [])).flat());

/**
 * The edits that add, to a role that a stranger has, something which leads to one of that stranger's gains, or that
 * starts a hook on the way to it.
 * @param {Edit[]} edits
 * @param {Change[]} gaining
 * @param {Sides} sides
 */
function editsCausing(edits, gaining, { after: { resolver } }) {
  const steps = stepsTo(gaining.map(({ stranger }) => stranger?.arrival));
  const starters = distinct([
    ...steps.flatMap(({ starter }) => starter ?? []),
    ...(steps.length > 0 ? originsOf(gaining) : []),
  ]);
  const starts = {
    after: distinct(starters.flatMap(id => resolver.expand([ASSUME + id.replace(PARAMETER, ANY_TEXT)]))),
    gained: distinct(steps.flatMap(({ scope }) => scope ?? [])),
  };
  const added = new Map(edits.map(edit => [edit.roleId, edit.added]));
  const broughtBy = remembered(roleId => resolver.expand((added.get(roleId) ?? []).map(one => filledIn(one, roleId))));
  const triggeredBy = triggerFinder(edits);
  const causes = new Set();
  for (const { after, gained } of [...gaining, starts]) {
    for (const roleId of triggeredBy(after)) {
      if (!causes.has(roleId) && satisfiesExpression(broughtBy(roleId), { AnyOf: gained })) {
        causes.add(roleId);
      }
    }
  }
  return edits.filter(({ roleId }) => causes.has(roleId));
}

/**
 * The changes to the policies of some strangers' repositories.
 * @param {Change[]} gaining
 * @param {Sides} sides
 */
function policyEdits(gaining, { before, after }) {
  const edits = originsOf(gaining)
    .filter(id => repositoryOf(id) !== null)
    .map(id => ({
      repository: widened(String(repositoryOf(id))),
      was: policyOf(id, before.policies).word,
      is: policyOf(id, after.policies).word,
    }));
  return distinctValues(edits.filter(({ was, is }) => was !== is));
}

module.exports = { editsBehind, editsCausing, findEdits, policyEdits };
