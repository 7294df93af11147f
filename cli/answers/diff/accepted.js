'use strict';

// Which of the strangers' gains a team has accepted, and the entries that would accept the rest.
//
// An entry reads as a role does. If `repo:org/*` gains `cache:<..>`, each repository gains a scope of its own, and no
// plain scope short of `cache:*` would accept them all. So a starred entry fills in `<..>` too:
//
//   entry        {"roleId": "repo:org/*", "scopes": ["cache:<..>"]}
//   accepts      cache:app:pull-request  for  repo:org/app:pull-request,  and no other cache

/** @import { AcceptedEntry } from '../../input/accepted.js' */
/** @import { Change } from './changes.js' */

const { groupsOf, ranked, without } = require('../../common/collections.js');
const { ANY_TEXT, PARAMETER, hasAnyText, isStarred, widened, withoutStar } = require('../../common/scopes.js');
const { beyond, rolesMatching } = require('../../roles/matches.js');

/** @typedef {Map<string, string[]>} Accepted scopes by role id */

/**
 * @param {AcceptedEntry[]} entries
 * @returns {Accepted}
 */
const acceptedIn = entries =>
  new Map(groupsOf(entries, one => one.roleId).map(group => [group[0].roleId, group.flatMap(one => one.scopes)]));

/**
 * @param {Change} change a stranger's
 * @param {Accepted} accepted
 */
function unacceptedOf({ id, gained }, accepted) {
  const scopes = rolesMatching(id, accepted).flatMap(roleId => {
    const written = accepted.get(roleId) ?? [];
    const parameter = id.slice(withoutStar(roleId).length);
    // Those as written count too, since a role without a star can grant a `<..>` as plain text.
    return isStarred(roleId)
      ? [...written, ...written.map(scope => scope.replace(PARAMETER, () => parameter))]
      : written;
  });
  return beyond(scopes, gained);
}

/**
 * The same changes twice, with only the gains that are accepted, and with only the others.
 * @param {Change[]} gaining the strangers who gain something
 * @param {AcceptedEntry[]} entries
 */
function splitByAcceptance(gaining, entries) {
  const byRoleId = acceptedIn(entries);
  const unaccepted = gaining.map(change => ({ ...change, gained: unacceptedOf(change, byRoleId) }));
  const accepted = gaining.map((change, i) => ({ ...change, gained: without(change.gained, unaccepted[i].gained) }));
  const hasGains = (/** @type {Change} */ { gained }) => gained.length > 0;
  return { accepted: accepted.filter(hasGains), unaccepted: unaccepted.filter(hasGains) };
}

/**
 * The entries that accept just these gains. An id that stands for any repository or account needs a starred entry.
 * Those come first, widest first, so that no narrower entry repeats one.
 * @param {Change[]} unaccepted
 * @returns {AcceptedEntry[]}
 */
function entriesAccepting(unaccepted) {
  /** @type {Accepted} */
  const added = new Map();
  for (const change of ranked(unaccepted, ({ id }) => [!hasAnyText(id), id.indexOf(ANY_TEXT)])) {
    const roleId = widened(change.id);
    const parameter = change.id.slice(withoutStar(roleId).length);
    const scopes = unacceptedOf(change, added).map(scope =>
      hasAnyText(scope) ? scope.replace(parameter, PARAMETER) : scope,
    );
    if (scopes.length > 0) {
      added.set(roleId, [...(added.get(roleId) ?? []), ...scopes]);
    }
  }
  return Array.from(added, ([roleId, scopes]) => ({ roleId, scopes }));
}

module.exports = { entriesAccepting, splitByAcceptance };
