'use strict';

// The answer of `diff`: the changes within some limits, and whether they pass a gate.

/** @import { Settings } from '../../options/settings.js' */
/** @import { Sides } from '../../deployment/sides.js' */
/** @import { AcceptedEntry } from '../../input/accepted.js' */
/** @import { Change } from './changes.js' */
/** @import { Limits } from './limits.js' */

const { distinct } = require('../../common/collections.js');
const { withParameterSign } = require('../../common/scopes.js');
const { marksOf } = require('../../deployment/clients.js');
const { reportUnknownHooks } = require('../../deployment/hooks.js');
const { CHAINS_CUT, hookOf } = require('../../roles/hooks.js');
const { openRolesOf } = require('../../roles/open-roles.js');
const { worldsOf } = require('../../roles/world.js');
const { entriesAccepting, splitByAcceptance } = require('./accepted.js');
const { findChanges, hasEffect, isOfHeldScopes, qualifyLosses } = require('./changes.js');
const { editsBehind, editsCausing, findEdits, policyEdits } = require('./edits.js');
const { applyLimits } = require('./limits.js');
const { findStrangerChanges } = require('./strangers.js');

/** @type {Record<string, (change: Change) => boolean>} What fails each --fail-on. Without one, any change does. */
const GATES = {
  change: () => true,
  gain: ({ gained, regained }) => gained.length > 0 || regained !== undefined,
  strangers: ({ stranger, gained }) => stranger !== undefined && gained.length > 0,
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
  return [true, false].flatMap(isCertain =>
    openRolesOf(
      gaining.flatMap(({ id, listedIds, gained, stranger }) =>
        stranger?.isCertain === isCertain ? { id, roleIds: listedIds, scopes: gained } : [],
      ),
      roleId => ofMatches.get(roleId),
    ).map(gain => ({ ...gain, ...(!isCertain && { uncertain: true }) })),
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

/** @param {Change} change */
const isInDoubt = ({ stranger }) => stranger?.gap !== undefined;

/**
 * `additions` are the entries that --update-accepted would write.
 * @param {Sides} sides
 * @param {{ limits: Limits, failOn: string | null, accepted: AcceptedEntry[], willUpdate: boolean }} question
 * @param {Settings} settings
 */
async function compare(sides, { limits, failOn, accepted: entries, willUpdate }, { source, report }) {
  const [before, after] = worldsOf([sides.before, sides.after]);
  const ofStrangers = await findStrangerChanges(sides, [before, after]);
  const found = [...findChanges(sides), ...ofStrangers.changes].filter(hasEffect);
  const limited = applyLimits(found, sides, limits);
  const [all, changes, ofEveryHolder] = [found, limited.changes, limited.ofEveryHolder].map(some =>
    some.filter(one => !isInDoubt(one)),
  );
  const gaining = changes.filter(GATES.strangers);
  const { accepted, unaccepted } = splitByAcceptance(gaining, entries);
  const additions = willUpdate ? entriesAccepting(unaccepted) : [];
  const fails = (failOn === null ? all : failOn === 'strangers' ? unaccepted : changes).some(GATES[failOn ?? 'change']);

  const inDoubt = (failOn === null ? found : limited.changes).filter(isInDoubt);
  const unknown = splitByAcceptance(inDoubt, [...entries, ...additions]).unaccepted;
  reportUnknownHooks(
    unknown.map(({ id, stranger }) => ({ hook: hookOf(id), gap: String(stranger?.gap) })),
    report,
    source,
  );
  report.leaveOut(after.graph.isCut ? CHAINS_CUT : null, 'hooks');
  limited.doubts.forEach(sentence => report.leaveOut(sentence, 'gate'));
  const mayHideClient = sides.unseenClients === 'refused' || limited.isForUnseenClients;
  if (failOn !== null && !fails && mayHideClient && ofEveryHolder.some(GATES[failOn])) {
    const sentence =
      'roles outside --only-holders change, and an unlisted client within it may have one. --roles-only ignores clients';
    report.leaveOut(sentence, 'clients');
  }

  const edits = [...findEdits(sides, 'roles'), ...findEdits(sides, 'clients')];
  const causes = editsCausing(edits, unaccepted, sides);
  const strangerGains = openRolesGaining(gaining, changes);
  const clients = entriesOf(changes, 'clients');
  const isInactive = (/** @type {string} */ id) => marksOf(sides.after.clients.get(id) ?? {}).length > 0;
  const answer = {
    roles: entriesOf(changes, 'roles'),
    clients,
    matches: entriesOf(changes, 'matches'),
    unlisted: entriesOf(changes, 'unlisted'),
    edits: limited.isLimited ? distinct([...editsBehind(edits, changes, ofEveryHolder), ...causes]) : edits,
    strangers: distinct(strangerGains.map(({ roleId }) => roleId)),
    strangerGains,
    accepted: openRolesGaining(accepted, changes),
    unaccepted: accepted.length > 0 ? openRolesGaining(unaccepted, changes) : strangerGains,
    newcomers: distinct(distinct(unaccepted.map(({ stranger }) => stranger?.newcomers ?? [])).flat()),
    causes,
    policyEdits: policyEdits(unaccepted, sides),
    ...after.describe(unaccepted.map(({ id, stranger }) => ({ id, arrival: stranger?.arrival }))),
    inactive: clients.map(({ clientId = '' }) => clientId).filter(isInactive),
    revivals: changes.flatMap(({ id, regained }) => (regained ? { clientId: id, scopes: regained } : [])),
    ...qualifyLosses(changes, after, ofStrangers.bindings),
    changed: countHolders(all.filter(isOfHeldScopes)),
    limits: limited.isLimited ? limits : null,
    limitWarnings: limited.doubts,
    compared: sides.compared,
  };
  return { answer, fails, additions };
}

module.exports = { compare };
