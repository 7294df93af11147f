'use strict';

// Who can start a hook that has something, directly or through other hooks. It works backwards, from the roles alone.
//
// Say that `hook-id:app/sign` has the key, and `hook-id:app/cron-*` has `hooks:trigger-hook:app/<..>`:
//
//   round   looks for hooks that                   and finds
//   1       have the key                           app/sign
//   2       can start app/sign                     app/cron-sign
//   3       can start app/cron-sign                app/cron-cron-sign
//
// The rounds end when one finds nothing new. As here, a parameter can keep them going, so there is a limit. What a round
// finds are ids, and wildcards such as `app/nightly-*` where every hook under one will do.

/** @import { Search } from './index.js' */
/** @import { Question } from './questions.js' */

const { patternMatch } = require('../../../index.js');
const { distinct, remembered } = require('../../common/collections.js');
const { ANY_TEXT, canBeUnder, normalized, widened } = require('../../common/scopes.js');
const { distinctIds } = require('../../roles/distinct-ids.js');
const { FROM_GITHUB, HOOK_ROLE, STARTS_HOOK, canBeHook } = require('../../roles/hooks.js');
const { rolesMatching } = require('../../roles/matches.js');
const { overlapFinder } = require('../../roles/overlaps.js');
const { holdingAs, mayHave } = require('./holders.js');
const { whoHasAny } = require('./questions.js');

const MOST_HOOKS_IN_A_ROW = 10;

/**
 * Returns a function that says whether a scope is, or covers, one of these actions on one of these hooks.
 * @param {string[]} actions
 * @param {string[]} hooks
 */
function startTest(actions, hooks) {
  const overlapping = overlapFinder(actions.flatMap(action => hooks.map(hook => action + hook)));
  // `hooks:trigger-hook:app/a:b` is under `…:app/*`, but is no hook's.
  const namesHook = (/** @type {string} */ scope) => canBeHook(widened(scope).replace(/^[^:]*:[^:]*:/, ''));
  return remembered(scope =>
    overlapping(scope).some(target => patternMatch(scope, target) || (patternMatch(target, scope) && namesHook(scope))),
  );
}

/**
 * @param {string[]} hooks
 * @param {Search} search
 */
function whoCanStart(hooks, search) {
  const actions = [...STARTS_HOOK, FROM_GITHUB];
  const [ofAnyone, ofRepository] = [STARTS_HOOK, actions].map(some => startTest(some, hooks));
  return whoHasAny(
    (expanded, roleId) => expanded.filter(roleId && canBeUnder(roleId, 'repo:github.com/') ? ofRepository : ofAnyone),
    actions.flatMap(action => hooks.map(hook => action + hook)),
    search,
  );
}

/**
 * The hooks whose roles have what any of these questions asks about.
 * @param {Question[]} questions
 * @param {Search} search
 */
function hooksHaving(questions, { deployment }) {
  if (!questions.some(({ roleIds }) => roleIds.some(id => canBeUnder(id, HOOK_ROLE)))) {
    return [];
  }
  const mayMatter = mayHave(questions);
  const { starts, wholeIds } = distinctIds({
    resolvers: [deployment.resolver],
    roleIds: deployment.roles.keys(),
    scopes: questions.flatMap(({ about }) => about),
    isWanted: start => canBeUnder(`${start}*`, HOOK_ROLE) && mayMatter(`${start}*`),
  });
  const hookOf = (/** @type {string} */ id) => widened(id).slice(HOOK_ROLE.length);
  return distinct([...[HOOK_ROLE, ...starts].map(start => start + ANY_TEXT), ...starts, ...wholeIds])
    .filter(id => id.startsWith(HOOK_ROLE) && mayMatter(id) && !id.includes('*') && canBeHook(hookOf(id)))
    .filter(id => questions.some(question => holdingAs(id, question, deployment)))
    .filter(id => rolesMatching(id, deployment.roles).length > 0)
    .map(hookOf);
}

/**
 * @param {Question[]} questions a hook counts if it has what any of them asks about
 * @param {Search} search
 */
function whoCanStartHook(questions, search) {
  /** @type {string[]} */
  let known = [];
  let fresh = normalized(hooksHaving(questions, search));
  for (let round = 1; fresh.length > 0 && round <= MOST_HOOKS_IN_A_ROW; round++) {
    known = normalized([...known, ...fresh]);
    const overlapping = overlapFinder(known);
    const isKnown = (/** @type {string} */ hook) => overlapping(hook).some(one => patternMatch(one, hook));
    fresh = normalized(hooksHaving([whoCanStart(fresh, search)], search).filter(hook => !isKnown(hook)));
  }
  if (fresh.length > 0) {
    search.report.leaveOut(`chains of more than ${MOST_HOOKS_IN_A_ROW} hooks, in which each starts the next`);
  }
  return whoCanStart(known, search);
}

module.exports = { whoCanStartHook };
