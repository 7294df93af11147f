'use strict';

// The edits to what roles and clients list, which cause the changes.

/** @import { Sides } from '../../deployment/sides.js' */
/** @import { Change } from './changes.js' */

const { distinct, without } = require('../../common/collections.js');
const { ASSUME } = require('../../common/scopes.js');
const { canBeUnder } = require('../../roles/matches.js');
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
 * @param {string} id
 * @returns {Edit}
 */
function editOf(sides, kind, id) {
  const was = sides.before[kind].get(id);
  const is = sides.after[kind].get(id);
  const before = distinct(was?.scopes ?? []).sort();
  const after = distinct(is?.scopes ?? []).sort();
  return {
    [kind === 'roles' ? 'roleId' : 'clientId']: id,
    change: was === undefined ? 'added' : is === undefined ? 'deleted' : 'edited',
    added: without(after, before),
    removed: without(before, after),
  };
}

/** @param {Sides} sides */
function findEdits(sides) {
  const edits = [
    ...idsIn(sides, 'roles').map(id => editOf(sides, 'roles', id)),
    ...idsIn(sides, 'clients').map(id => editOf(sides, 'clients', id)),
  ];
  return edits.filter(({ change, added, removed }) => change !== 'edited' || added.length + removed.length > 0);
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
  const assumed = held.filter(scope => canBeUnder(scope, ASSUME));
  return edits.filter(({ roleId, clientId = '' }) =>
    roleId === undefined
      ? clientIds.has(clientId)
      : roleIds.has(roleId) && assumed.some(scope => canBeUnder(scope, ASSUME + roleId)),
  );
}

module.exports = { editsBehind, findEdits };
