'use strict';

// The answer of `diff`: the changes within some limits, and whether they pass a gate.

/** @import { Sides } from '../../deployment/sides.js' */
/** @import { AcceptedEntry } from '../../input/accepted.js' */
/** @import { Change } from './changes.js' */
/** @import { Limits } from './limits.js' */

const { distinct } = require('../../common/collections.js');
const { marksOf } = require('../../deployment/clients.js');
const { withParameterSign } = require('../../roles/matches.js');
const { openRolesOf } = require('../../roles/open-roles.js');
const { assumesOpenPullRequests, openAtEveryKey } = require('../../roles/policies.js');
const { findStrangers } = require('../../roles/strangers.js');
const { splitByAcceptance } = require('./accepted.js');
const { findChanges, idsIn } = require('./changes.js');
const { editsBehind, editsCausing, findEdits, policiesOpening } = require('./edits.js');
const { applyLimits } = require('./limits.js');
const { qualifyLosses } = require('./losses.js');
const { GATES, decide } = require('./verdict.js');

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
    .map(({ id, listedIds, gained, lost, isRevived }) => ({
      [wanted === 'clients' ? 'clientId' : 'roleId']: listedIds[0],
      ...(wanted === 'unlisted' && { id: withParameterSign(id) }),
      gained: gained.map(withParameterSign),
      lost: lost.map(withParameterSign),
      ...(isRevived && { revived: true }),
    }));

/** @param {string[]} prefixes */
const limitInJson = prefixes => (prefixes.length > 1 ? prefixes : (prefixes[0] ?? null));

/**
 * @param {Sides} sides
 * @param {{ limits: Limits, failOn: string | null, accepted: AcceptedEntry[] | null }} question
 */
function compare(sides, question) {
  const { limits, failOn } = question;
  const resolvers = [sides.before.resolver, sides.after.resolver];
  const policies = openAtEveryKey([sides.before.policies, sides.after.policies]);
  const strangers = findStrangers({ resolvers, policies }, new Set(idsIn(sides, 'roles')));
  const all = findChanges(sides, strangers);
  const limited = applyLimits(all, sides, limits);
  const { changes, isLimited } = limited;
  const gaining = changes.filter(GATES.strangers);
  const { accepted, unaccepted } = splitByAcceptance(gaining, question.accepted ?? []);
  const { fails, gaps } = decide(sides, { all, limited, unaccepted }, question);

  const edits = findEdits(sides);
  const strangerGains = openRolesGaining(gaining, changes);
  const strangerIds = unaccepted.map(({ id }) => id);
  const { stillAnonymous, lostInPart, ...otherLosses } = qualifyLosses(changes, sides, strangers);
  const clients = entriesOf(changes, 'clients');
  const isInactive = (/** @type {string} */ id) => marksOf(sides.after.clients.get(id) ?? {}).length > 0;
  const answer = {
    roles: entriesOf(changes, 'roles'),
    clients,
    matches: entriesOf(changes, 'matches'),
    unlisted: entriesOf(changes, 'unlisted'),
    edits: isLimited ? editsBehind(edits, changes, limited.ofEveryHolder) : edits,
    strangers: distinct(strangerGains.map(({ roleId }) => roleId)),
    strangerGains,
    unaccepted: accepted.length > 0 ? openRolesGaining(unaccepted, changes) : strangerGains,
    inactive: clients.map(({ clientId = '' }) => clientId).filter(isInactive),
    stillAnonymous,
    lostInPart,
    changed: countHolders(all),
    limits: isLimited ? { scopes: limitInJson(limits.scopes), holders: limitInJson(limits.holders) } : null,
    gate: failOn === null ? null : { failOn, failed: fails },
    compared: sides.compared,
    forText: {
      ...otherLosses,
      accepted: openRolesGaining(accepted, changes),
      causes: failOn === 'strangers' ? editsCausing(edits, unaccepted, sides) : [],
      openedByPolicy: policiesOpening(unaccepted, sides),
      revivals: changes
        .filter(change => change.isRevived)
        .map(({ id, regained }) => ({ clientId: id, scopes: regained })),
      limitWarnings: limited.omissions.map(({ sentence }) => sentence),
      assumesOpenPullRequests: assumesOpenPullRequests(strangerIds, sides.after.policies),
    },
  };
  return { answer, fails, gaps, unaccepted };
}

module.exports = { compare };
