'use strict';

// Those who lack what was asked about, but can do the same thing. Each way to do that is a question of its own.

/** @import { Found } from './holders.js' */
/** @import { Search, Typed } from './index.js' */
/** @import { Question } from './questions.js' */

const { patternMatch, removeGivenScopes, scopesSatisfying } = require('../../../index.js');
const { ranked } = require('../../common/collections.js');
const { scopesIn } = require('../../common/expression.js');
const { isStarred } = require('../../common/scopes.js');
const { anyMatchOf } = require('../../roles/matches.js');
const { openRolesOf } = require('../../roles/open-roles.js');
const { isOpen } = require('../../roles/strangers.js');
const { orStronger, strongerPrefixes, strongerScopes } = require('../advice/least.js');
const { findHolders, findHoldingStrangers, holdingAs } = require('./holders.js');
const { whoCanStartHook } = require('./hooks.js');
const { whoHasAnyUnder, whoSatisfies } = require('./questions.js');

/**
 * Who has a scope that the same route takes in its place, such as one for a higher priority.
 * @param {Typed} typed
 * @param {Search} search
 * @returns {Question}
 */
function whoHasStronger({ required, prefix }, search) {
  if (prefix !== null) {
    return whoHasAnyUnder(strongerPrefixes(prefix), search);
  }
  // Most scopes have no stronger one, and the same question need not be asked again.
  if (scopesIn(required).flatMap(strongerScopes).length === 0) {
    return whoHasAnyUnder([], search);
  }
  /** @type {Question['found']} Only the held scopes that make up for what is missing. */
  const found = expanded => {
    const missing = removeGivenScopes(expanded, required);
    const enough = missing === null ? undefined : scopesSatisfying(expanded, orStronger(missing));
    return enough?.flatMap(scope => expanded.find(held => patternMatch(held, scope)) ?? []);
  };
  return { ...whoSatisfies(orStronger(required), search), found };
}

/** @param {Found} holder */
const keyOf = ({ name }) => (name.roleId === undefined ? `client ${name.clientId}` : `role ${name.roleId}`);

/**
 * Those who can do it in one way, and in no earlier one.
 * @param {{ by: 'scope' | 'hook', question: Question }} way
 * @param {{ questions: Question[], named: Set<string> }} earlier
 * @param {Search} search
 */
function othersBy({ by, question }, earlier, { deployment, clients, policies }) {
  const found = question.about.length > 0 ? findHolders(question, deployment, clients) : [];
  // A starred role can be a holder through its main branch, while its pull requests are among the others.
  const mayHaveStrangers = found.some(({ name }) => name.roleId !== undefined && isOpen(name.roleId, policies));
  const strangers = (mayHaveStrangers ? findHoldingStrangers(question, deployment, policies) : []).filter(
    ({ id }) => !earlier.questions.some(one => holdingAs(id, one, deployment)),
  );
  const openRoles = openRolesOf(strangers, () => undefined);
  const open = new Set(openRoles.map(({ roleId }) => roleId));

  const fresh = found.filter(holder => !earlier.named.has(keyOf(holder)));
  const strangersFirst = ranked(fresh, ({ name }) => [name.roleId === undefined || !open.has(name.roleId)]);
  const others = strangersFirst.map(({ name, own, marks }) => {
    // Unmarked, `login-identity:*` would read as if it were everyone who signs in.
    const { roleId = '' } = name;
    const isInPart = isStarred(roleId) && holdingAs(anyMatchOf(roleId), question, deployment) === null;
    return { ...name, by, scope: own.scopes[0], forText: { marks, isInPart } };
  });
  return { by, others, openRoles, strangerIds: strangers.map(({ id }) => id), named: found.map(keyOf) };
}

/**
 * @param {Typed} typed
 * @param {{ question: Question, found: Found[] }} holders
 * @param {Search} search
 */
function findOthers(typed, { question, found }, search) {
  if (typed.prefix === null && question.isAnonymous) {
    return [];
  }
  const holders = found.map(keyOf);
  const stronger = whoHasStronger(typed, search);
  const byScope = othersBy(
    { by: 'scope', question: stronger },
    { questions: [question], named: new Set(holders) },
    search,
  );
  const questions = [question, stronger];
  const byHook = othersBy(
    { by: 'hook', question: whoCanStartHook(questions, search) },
    { questions, named: new Set([...holders, ...byScope.named]) },
    search,
  );
  return [byScope, byHook];
}

module.exports = { findOthers };
