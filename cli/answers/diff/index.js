'use strict';

// The answer of `diff`: the changes within some limits, and whether they pass a gate.

/** @import { Change, Sides } from './changes.js' */

const { satisfiesExpression } = require('../../../index.js');
const { distinct, without } = require('../../common/collections.js');
const { ASSUME, isStarred, withoutStar } = require('../../common/scopes.js');
const { marksOf } = require('../../deployment/clients.js');
const { canBeUnder, diffExpansions, shown } = require('../../deployment/matches.js');
const { openRolesOf } = require('../../deployment/strangers.js');
const { findChanges, findUnlistedChanges, hasEffect, idsIn } = require('./changes.js');
const { editsBehind, findEdits } = require('./edits.js');

/** @typedef {{ scopes: string | null, holders: string | null }} Limits prefixes */

/** @type {Record<string, (change: Change) => boolean>} What fails each --fail-on. A revived client gains all that it has. */
const GATES = {
  change: () => true,
  gain: ({ gained, isRevived }) => gained.length > 0 || isRevived,
  strangers: ({ kind, gained }) => kind === 'strangers' && gained.length > 0,
  never: () => false,
};

/**
 * @param {Change[]} changes
 * @param {string} prefix
 */
function withinScopes(changes, prefix) {
  const isWithin = (/** @type {string} */ scope) => canBeUnder(scope, prefix);
  const narrowed = changes.map(change => ({
    ...change,
    gained: change.gained.filter(isWithin),
    lost: change.lost.filter(isWithin),
    isRevived: change.isRevived && change.after.some(isWithin),
  }));
  return narrowed.filter(hasEffect);
}

/**
 * Every holder has what anonymous has, so that is within any prefix.
 * @param {Change[]} changes
 * @param {string} prefix
 */
const withinHolders = (changes, prefix) =>
  changes.filter(({ kind, id }) => (kind !== 'clients' && id === 'anonymous') || canBeUnder(id, prefix));

/**
 * Takes from each unlisted id what its starred role already shows.
 * @param {Change[]} changes
 */
function withoutRepeats(changes) {
  const ofRoles = new Map(changes.filter(({ kind }) => kind === 'roles').map(change => [change.id, change]));
  const rest = changes.map(change => {
    const ofRole = change.kind === 'unlisted' && ofRoles.get(change.listedIds[0]);
    return ofRole
      ? { ...change, gained: without(change.gained, ofRole.gained), lost: without(change.lost, ofRole.lost) }
      : change;
  });
  return rest.filter(hasEffect);
}

/**
 * A starred role counts once.
 * @param {Change[]} changes
 */
function countHolders(changes) {
  const ofRoles = changes.filter(({ kind }) => kind !== 'clients');
  return {
    roles: new Set(ofRoles.map(({ listedIds }) => listedIds[0])).size,
    clients: changes.length - ofRoles.length,
  };
}

/** @param {Change[]} changes */
function strangerGainsIn(changes) {
  const gaining = changes.filter(({ kind, gained }) => kind === 'strangers' && gained.length > 0);
  const ofMatches = new Map(
    changes.filter(({ kind }) => kind === 'matches').map(one => [one.listedIds[0], one.gained]),
  );
  return openRolesOf(
    gaining.map(({ id, listedIds, gained }) => ({ id, roleIds: listedIds, scopes: gained })),
    roleId => ofMatches.get(roleId),
  );
}

/**
 * The lost scopes that are less of a loss than they seem.
 * @param {Change[]} changes
 * @param {Sides} sides
 */
function qualifyLosses(changes, { after }) {
  const anonymous = after.resolver.expand([`${ASSUME}anonymous`]);
  // `a**` satisfies `a*` without covering it.
  const isCovered = (/** @type {string} */ scope) =>
    satisfiesExpression(anonymous, scope) && !diffExpansions(anonymous, [scope]).gained.includes(scope);
  const inPart = changes.flatMap(({ lost, after }) =>
    lost.filter(scope => isStarred(scope) && after.some(kept => kept.startsWith(withoutStar(scope)))),
  );
  return {
    stillAnonymous: distinct(changes.flatMap(({ lost }) => lost))
      .filter(isCovered)
      .map(shown)
      .sort(),
    lostInPart: distinct(inPart).map(shown).sort(),
  };
}

/**
 * @param {Change[]} changes
 * @param {Change['kind']} wanted
 * @returns {{ roleId?: string, clientId?: string, id?: string, gained: string[], lost: string[], revived?: true }[]}
 */
const entriesOf = (changes, wanted) =>
  changes
    .filter(({ kind }) => kind === wanted)
    .map(({ id, listedIds, gained, lost, isRevived }) => ({
      [wanted === 'clients' ? 'clientId' : 'roleId']: listedIds[0],
      ...(wanted === 'unlisted' && { id: shown(id) }),
      gained: gained.map(shown),
      lost: lost.map(shown),
      ...(isRevived && { revived: true }),
    }));

/**
 * `mayFailAClient` is whether a client that is not listed could fail the gate, through a role that changes.
 * `isAboutRoles` is whether any role is within the limit on holders.
 * @param {Sides} sides
 * @param {Limits} limits
 * @param {string | null} failOn without it, any change fails whatever the limits
 */
function compare(sides, limits, failOn) {
  const all = findChanges(sides);
  const isLimited = limits.scopes !== null || limits.holders !== null;
  // A limit may hide every listed holder through which the change to an unlisted id would have shown.
  const candidates = isLimited && all.length > 0 ? [...all, ...findUnlistedChanges(sides)] : all;
  const toScopes = limits.scopes === null ? candidates : withinScopes(candidates, limits.scopes);
  const changes = withoutRepeats(limits.holders === null ? toScopes : withinHolders(toScopes, limits.holders));
  const fails = failOn === null ? all.length > 0 : changes.some(GATES[failOn]);

  const strangerGains = strangerGainsIn(changes);
  const clients = entriesOf(changes, 'clients');
  const isInactive = (/** @type {string} */ id) => marksOf(sides.after.clients.get(id) ?? {}).length > 0;
  const answer = {
    roles: entriesOf(changes, 'roles'),
    clients,
    matches: entriesOf(changes, 'matches'),
    unlisted: entriesOf(changes, 'unlisted'),
    edits: isLimited ? editsBehind(findEdits(sides), changes, toScopes) : findEdits(sides),
    strangers: distinct(strangerGains.map(({ roleId }) => roleId)),
    strangerGains,
    inactive: clients.map(({ clientId = '' }) => clientId).filter(isInactive),
    ...qualifyLosses(changes, sides),
    changed: countHolders(all),
    limits: isLimited ? limits : null,
    gate: failOn === null ? null : { failOn, failed: fails },
  };
  const mayFailAClient = failOn !== null && failOn !== 'strangers' && toScopes.some(GATES[failOn]);
  const isAboutRoles = idsIn(sides, 'roles').some(id => canBeUnder(id, limits.holders ?? ''));
  return { answer, fails, mayFailAClient, isAboutRoles };
}

module.exports = { compare };
