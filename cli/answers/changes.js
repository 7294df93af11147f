'use strict';

// What each holder gains and loses between two deployments, and the edits that cause it.
//
// Every client and every listed role is expanded on both sides, and so is the made-up match of each starred role
// (deployment/starred.js). An unlisted id gets what one of those matches gets, with its own ending filled in, and
// then what the roles that this triggers grant. Those are compared too, so if nothing here changes, nothing does.

/** @import { RoleResolver } from '../../index.js' */
/** @import { Entry } from '../input/listing.js' */

const { removeGivenScopes } = require('../../index.js');
const { marksOf } = require('../deployment/index.js');
const { isOpenToStrangers } = require('../deployment/standing.js');
const { anyMatchOf, coverMadeUp, isStarred, overlaps, withoutStar } = require('../deployment/starred.js');

/** @typedef {{ roles: Map<string, Entry>, clients: Map<string, Entry>, resolver: RoleResolver }} Side */

/**
 * A change to the scopes that a role or client lists.
 * @typedef {object} Edit
 * @property {'role' | 'client'} noun
 * @property {string} id
 * @property {'new' | 'deleted' | 'edited'} verb
 * @property {string[]} added
 * @property {string[]} removed
 */

/**
 * @typedef {object} Change
 * @property {'roles' | 'matches' | 'clients'} kind
 * @property {string} id as listed
 * @property {string} expandedId the same, or its made-up match
 * @property {string[]} gained
 * @property {string[]} lost
 * @property {Edit | null} edit
 * @property {string[]} marks
 * @property {boolean} isRevived
 * @property {boolean} isOpenToStrangers
 * @property {string[][]} expansions before and after
 */

/** Like MADE_UP, and different from it. */
const ANY_ENDING = '\x01';

/**
 * @param {string[]} scopes
 * @param {string[]} others
 */
function without(scopes, others) {
  const unwanted = new Set(others);
  return scopes.filter(scope => !unwanted.has(scope));
}

/**
 * The scopes that grant anything that `held` does not. This is `ScopeSet.diff` for scopes with a made-up part.
 * @param {string[]} scopes
 * @param {string[]} held
 */
function beyond(scopes, held) {
  // `a**` satisfies `a*` without covering it, so a wildcard is asked about as a scope that only it can reach.
  const witnessOf = (/** @type {string} */ scope) => (isStarred(scope) ? withoutStar(scope) + ANY_ENDING : scope);
  const candidates = without(scopes, held);
  const missing = removeGivenScopes(held, { AllOf: candidates.map(witnessOf) });
  const uncovered = new Set(typeof missing === 'string' ? [missing] : missing?.AllOf);
  return candidates.filter(scope => uncovered.has(witnessOf(scope)));
}

/**
 * @param {Edit['noun']} noun
 * @param {string} id
 * @param {(Entry | undefined)[]} entries
 * @returns {Edit | null}
 */
function editOf(noun, id, [was, is]) {
  const [before, after] = [was, is].map(entry => [...new Set(entry?.scopes)].sort());
  const [added, removed] = [without(after, before), without(before, after)];
  const verb = !was ? 'new' : !is ? 'deleted' : 'edited';
  return verb !== 'edited' || added.length + removed.length > 0 || is?.isRevived
    ? { noun, id, verb, added, removed }
    : null;
}

/**
 * @param {Change['kind']} kind
 * @param {Side[]} sides
 * @param {(id: string) => string} [matchOf] a starred role
 * @returns {Change[]}
 */
function changesTo(kind, sides, matchOf = anyMatchOf) {
  const isClient = kind === 'clients';
  const listings = sides.map(side => (isClient ? side.clients : side.roles));
  const ids = [...new Set(listings.flatMap(listing => [...listing.keys()]))].sort();
  return (kind === 'matches' ? ids.filter(isStarred) : ids).flatMap(id => {
    const entries = listings.map(listing => listing.get(id));
    const expandedId = kind === 'matches' ? matchOf(id) : id;
    // Whoever assumes a deleted role still gets what starred roles grant for it.
    const [before, after] = sides.map(({ resolver }, i) =>
      resolver.expand(isClient ? (entries[i]?.scopes ?? []) : [`assume:${expandedId}`]),
    );
    const isRevived = Boolean(entries[1]?.isRevived);
    if (!isRevived && before.length === after.length && before.every((scope, i) => scope === after[i])) {
      return [];
    }
    return {
      ...{ kind, id, expandedId, isRevived, gained: beyond(after, before), lost: beyond(before, after) },
      edit: editOf(isClient ? 'client' : 'role', id, entries),
      marks: [...(isClient && entries[1] ? marksOf(entries[1]) : []), ...(isRevived ? ['expired, revived'] : [])],
      isOpenToStrangers: !isClient && isOpenToStrangers(expandedId),
      expansions: [before, after],
    };
  });
}

/** @param {Side[]} sides the old and the new */
function findChanges(sides) {
  const changes = /** @type {const} */ (['roles', 'matches', 'clients']).flatMap(kind => changesTo(kind, sides));
  // One id is unlike the made-up match: `a**` gives the role `a*` the parameter `*`, without taking in narrower roles.
  return changes.length > 0 ? changes : changesTo('matches', sides, id => `${id}*`);
}

/**
 * Whether a scope or an id can be under a prefix, whatever its made-up part is.
 * @param {string} text
 * @param {string} prefix with or without a star
 */
const canBeUnder = (text, prefix) => overlaps(coverMadeUp(text), withoutStar(prefix));

/**
 * The changes within some limits, and the edits behind them.
 * @param {Change[]} all
 * @param {{ scopes?: string, holders?: string }} prefixes
 */
function limitChanges(all, { scopes = '', holders = '' }) {
  const within = (/** @type {string[]} */ list) => (scopes ? list.filter(scope => canBeUnder(scope, scopes)) : list);
  const toScopes = all
    .map(change => ({ ...change, gained: within(change.gained), lost: within(change.lost) }))
    .filter(({ gained, lost, isRevived }) => gained.length + lost.length > 0 || isRevived);
  // Every holder has what anonymous has.
  const changes = toScopes.filter(({ expandedId }) => expandedId === 'anonymous' || canBeUnder(expandedId, holders));

  const reached = holders
    ? [...new Set(changes.flatMap(({ expansions }) => expansions.flat()))].filter(scope => canBeUnder(scope, 'assume:'))
    : ['*'];
  const isCause = (/** @type {Change} */ change) =>
    change.kind === 'clients'
      ? canBeUnder(change.id, holders)
      : reached.some(scope => canBeUnder(scope, `assume:${change.id}`));
  const causes = toScopes.filter(change => change.edit && isCause(change));
  const edits = new Map(causes.flatMap(({ edit }) => (edit ? [[`${edit.noun} ${edit.id}`, edit]] : [])));
  return { changes, edits: [...edits.values()] };
}

module.exports = { findChanges, limitChanges };
