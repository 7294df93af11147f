'use strict';

// The edits to what roles and clients list, which cause the changes.

/** @import { Sides } from '../../deployment/sides.js' */
/** @import { World } from '../../roles/world.js' */
/** @import { Change } from './changes.js' */

const { satisfiesExpression } = require('../../../index.js');
const { distinct, distinctValues, remembered, without } = require('../../common/collections.js');
const { ASSUME, assumedIds, canBeUnder, filledIn, widened } = require('../../common/scopes.js');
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

/**
 * The edits that add, to a role that a stranger has, something which leads to one of that stranger's gains, or that
 * starts a hook on the way to it.
 * @param {Edit[]} edits
 * @param {Change[]} gaining
 * @param {Sides} sides
 */
function editsCausing(edits, gaining, { after: { resolver } }) {
  const steps = distinctValues(gaining.flatMap(({ actor }) => actor?.steps ?? []));
  const starts = steps.flatMap(({ starter, scope }) =>
    scope === null ? [] : { after: resolver.expand([ASSUME + starter]), gained: [scope] },
  );
  const added = new Map(edits.map(edit => [edit.roleId, edit.added]));
  const broughtBy = remembered(roleId => resolver.expand((added.get(roleId) ?? []).map(one => filledIn(one, roleId))));
  const triggeredBy = triggerFinder(edits);
  const causes = new Set();
  for (const { after, gained } of [...gaining, ...starts]) {
    for (const roleId of triggeredBy(after)) {
      if (!causes.has(roleId) && satisfiesExpression(broughtBy(roleId), { AnyOf: gained })) {
        causes.add(roleId);
      }
    }
  }
  return edits.filter(({ roleId }) => causes.has(roleId));
}

/**
 * The changes of policy that open the ids of some strangers.
 * @param {Change[]} gaining
 * @param {Sides} sides
 * @param {World} old
 */
function policiesOpening(gaining, { before, after }, old) {
  const opened = distinct(gaining.flatMap(({ actor }) => actor?.origin ?? [])).filter(
    id => old.stranger(id)?.id !== id,
  );
  return distinct(opened.flatMap(id => repositoryOf(id) ?? [])).map(repository => ({
    repository: widened(repository),
    was: policyOf(repository, before.policies).word,
    is: policyOf(repository, after.policies).word,
  }));
}

module.exports = { editsBehind, editsCausing, findEdits, policiesOpening };
