'use strict';

// Which of the strangers' gains a team has accepted, and the entries that would accept the rest.
//
// An entry reads as a role does. If `repo:org/*` gains `cache:<..>`, each repository gains a scope of its own, and no
// plain scope short of `cache:*` would accept them all. So a starred entry fills in `<..>` too:
//
//   entry        {"roleId": "repo:org/*", "scopes": ["cache:<..>"]}
//   accepts      cache:app:pull-request  for  repo:org/app:pull-request,  and no other cache
//
// An entry is for those who could already act as its id. Someone who is newly let in has to be named: a pull request by
// its very id, and whoever starts a hook in `startedBy`.

/** @import { AcceptedEntry } from '../../input/accepted.js' */
/** @import { Change } from './changes.js' */

const { patternMatch } = require('../../../index.js');
const { groupsByKey, groupsOf, ranked, without } = require('../../common/collections.js');
const {
  ANY_TEXT,
  PARAMETER,
  filledIn,
  hasAnyText,
  widened,
  withParameterSign,
  withoutStar,
} = require('../../common/scopes.js');
const { beyond, parameterIn, rolesMatching } = require('../../roles/matches.js');

/**
 * What an entry accepts for an id that its roleId covers. An `onlyAs` narrows it, and `<..>` may be a part of that.
 * @param {AcceptedEntry} entry
 * @param {string} id
 */
function acceptedBy({ roleId, onlyAs, scopes }, id) {
  // Those as written count too, since a role without a star can grant a `<..>` as plain text.
  if (typeof onlyAs === 'string' && onlyAs.includes(PARAMETER)) {
    const parameter = parameterIn(onlyAs.replace(PARAMETER, ANY_TEXT), id);
    return parameter === null ? [] : [...scopes, ...scopes.map(scope => scope.replace(PARAMETER, () => parameter))];
  }
  return patternMatch(String(onlyAs ?? roleId), id) ? [...scopes, ...scopes.map(one => filledIn(one, roleId, id))] : [];
}

/**
 * @param {Change} change a stranger's
 * @param {Map<string, AcceptedEntry[]>} entries by role id
 */
function unacceptedOf({ id, gained, stranger }, entries) {
  const covering = rolesMatching(id, entries).flatMap(roleId => entries.get(roleId) ?? []);
  const newcomers = covering.length > 0 ? (stranger?.newcomers ?? []) : [];
  const names = covering.map(({ roleId, onlyAs, startedBy }) => new Set([onlyAs ?? roleId, startedBy].flat()));
  const alike = groupsOf(newcomers, newcomer => String(names.map(named => named.has(newcomer))));
  const lists =
    alike.length > 0 ? alike.map(([newcomer]) => covering.filter((_, i) => names[i].has(newcomer))) : [covering];
  const left = new Set(
    lists.flatMap(some =>
      beyond(
        some.flatMap(entry => acceptedBy(entry, id)),
        gained,
      ),
    ),
  );
  return gained.filter(scope => left.has(scope));
}

/**
 * The same changes twice, with only the gains that are accepted, and with only the others.
 * @param {Change[]} gaining the strangers who gain something
 * @param {AcceptedEntry[]} entries
 */
function splitByAcceptance(gaining, entries) {
  const known = groupsByKey(entries, ({ roleId }) => roleId);
  const unaccepted = gaining.map(change => ({ ...change, gained: unacceptedOf(change, known) }));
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
  /** @type {Map<string, AcceptedEntry[]>} */
  const added = new Map();
  for (const change of ranked(unaccepted, ({ id }) => [!hasAnyText(id), id.indexOf(ANY_TEXT)])) {
    const roleId = widened(change.id);
    const newcomers = change.stranger?.newcomers ?? [];
    const isParticular = newcomers.length > 0 && change.kind === 'strangers' && hasAnyText(change.id);
    const names = {
      ...(isParticular && { onlyAs: withParameterSign(change.id) }),
      ...(newcomers.length > 0 && change.kind === 'hooks' && { startedBy: newcomers }),
    };
    const parameter = isParticular ? ANY_TEXT : change.id.slice(withoutStar(roleId).length);
    const scopes = unacceptedOf(change, added).map(scope =>
      hasAnyText(scope) ? scope.replace(parameter, PARAMETER) : scope,
    );
    if (scopes.length > 0) {
      added.set(roleId, [...(added.get(roleId) ?? []), { roleId, ...names, scopes }]);
    }
  }
  return [...added.values()].flat();
}

module.exports = { entriesAccepting, splitByAcceptance };
