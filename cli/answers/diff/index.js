'use strict';

// The answer of `diff`: the changes within some limits, and whether they pass a gate.

/** @import { Report } from '../../common/report.js' */
/** @import { Sides } from '../../deployment/sides.js' */
/** @import { AcceptedEntry } from '../../input/accepted.js' */
/** @import { Change } from './changes.js' */
/** @import { Limits } from './limits.js' */

const { distinct } = require('../../common/collections.js');
const { withParameterSign } = require('../../common/scopes.js');
const { marksOf } = require('../../deployment/clients.js');
const { CHAINS_CUT } = require('../../roles/hooks.js');
const { openRolesOf } = require('../../roles/open-roles.js');
const { worldsOf } = require('../../roles/world.js');
const { splitByAcceptance } = require('./accepted.js');
const { findChanges, isOfHeldScopes, qualifyLosses } = require('./changes.js');
const { editsBehind, editsCausing, findEdits, policiesOpening } = require('./edits.js');
const { applyLimits } = require('./limits.js');

/** @type {Record<string, (change: Change) => boolean>} What fails each --fail-on. Without one, any change does. */
const GATES = {
  change: isOfHeldScopes,
  gain: change => isOfHeldScopes(change) && (change.gained.length > 0 || change.regained !== undefined),
  strangers: ({ actor, gained }) => actor !== undefined && gained.length > 0,
  never: () => false,
};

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

/**
 * @param {Change[]} gaining the strangers who gain something
 * @param {Change[]} changes
 */
function openRolesGaining(gaining, changes) {
  const ofMatches = new Map(
    changes.filter(({ kind }) => kind === 'matches').map(one => [one.listedIds[0], one.gained]),
  );
  return openRolesOf(
    gaining.map(({ id, listedIds, gained }) => ({ id, roleIds: listedIds, scopes: gained })),
    roleId => ofMatches.get(roleId),
  );
}

/**
 * @param {Change[]} changes
 * @param {Change['kind']} wanted
 * @returns {{ roleId?: string, clientId?: string, id?: string, gained: string[], lost: string[], revived?: true }[]}
 */
const entriesOf = (changes, wanted) =>
  changes
    .filter(({ kind }) => kind === wanted)
    .map(({ id, listedIds, gained, lost, regained }) => ({
      [wanted === 'clients' ? 'clientId' : 'roleId']: listedIds[0],
      ...(wanted === 'unlisted' && { id: withParameterSign(id) }),
      gained: gained.map(withParameterSign),
      lost: lost.map(withParameterSign),
      ...(regained && { revived: true }),
    }));

/** @param {string[]} prefixes */
const limitInJson = prefixes => (prefixes.length > 1 ? prefixes : (prefixes[0] ?? null));

/**
 * @param {Sides} sides
 * @param {{ limits: Limits, failOn: string | null, accepted: AcceptedEntry[] }} question
 * @param {Report} report
 */
function compare(sides, { limits, failOn, accepted: entries }, report) {
  const [before, after] = worldsOf([sides.before, sides.after]);
  const all = findChanges(sides, [before, after]);
  const { changes, isLimited, ofEveryHolder, isForUnseenClients, doubts } = applyLimits(all, sides, limits);
  const gaining = changes.filter(GATES.strangers);
  const { accepted, unaccepted } = splitByAcceptance(gaining, entries);
  const fails = (failOn === null ? all : failOn === 'strangers' ? unaccepted : changes).some(GATES[failOn ?? 'change']);

  report.gaps.unshift(...doubts);
  report.leaveOut(after.hooks.isCut ? CHAINS_CUT : null, failOn === 'strangers' ? 'any' : 'none');
  const mayHideClient = failOn !== 'strangers' && (sides.unseenClients === 'refused' || isForUnseenClients);
  if (failOn !== null && !fails && mayHideClient && ofEveryHolder.some(GATES[failOn])) {
    const sentence =
      'roles outside --only-holders change, and an unlisted client within it may have one. --roles-only ignores clients';
    report.leaveOut(sentence, 'any');
  }

  const edits = [...findEdits(sides, 'roles'), ...findEdits(sides, 'clients')];
  const causes = editsCausing(edits, unaccepted, sides);
  const strangerGains = openRolesGaining(gaining, changes);
  const { stillAnonymous, lostInPart, ...otherLosses } = qualifyLosses(changes, after);
  const clients = entriesOf(changes, 'clients');
  const isInactive = (/** @type {string} */ id) => marksOf(sides.after.clients.get(id) ?? {}).length > 0;
  const answer = {
    roles: entriesOf(changes, 'roles'),
    clients,
    matches: entriesOf(changes, 'matches'),
    unlisted: entriesOf(changes, 'unlisted'),
    edits: isLimited ? distinct([...editsBehind(edits, changes, ofEveryHolder), ...causes]) : edits,
    strangers: distinct(strangerGains.map(({ roleId }) => roleId)),
    strangerGains,
    unaccepted: accepted.length > 0 ? openRolesGaining(unaccepted, changes) : strangerGains,
    inactive: clients.map(({ clientId = '' }) => clientId).filter(isInactive),
    stillAnonymous,
    lostInPart,
    changed: countHolders(all.filter(isOfHeldScopes)),
    limits: isLimited ? { scopes: limitInJson(limits.scopes), holders: limitInJson(limits.holders) } : null,
    gate: failOn === null ? null : { failOn, failed: fails },
    compared: sides.compared,
    forText: {
      ...otherLosses,
      accepted: openRolesGaining(accepted, changes),
      causes,
      openedByPolicy: policiesOpening(unaccepted, sides, before),
      revivals: changes.flatMap(({ id, regained }) => (regained ? { clientId: id, scopes: regained } : [])),
      limitWarnings: doubts.map(({ sentence }) => sentence),
      ...after.describe(unaccepted.flatMap(({ actor }) => actor ?? [])),
    },
  };
  return { answer, fails, unaccepted };
}

module.exports = { compare };
