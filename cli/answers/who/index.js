'use strict';

// The answer of `who`: who has something, which role gives it to each, and who else can do the same.

/** @import { ScopeExpression } from '../../../index.js' */
/** @import { Report } from '../../common/report.js' */
/** @import { Entry } from '../../input/listing.js' */
/** @import { Policies } from '../../input/policies.js' */
/** @import { Holding } from './grants.js' */
/** @import { Found } from './holders.js' */
/** @import { Asked } from './questions.js' */

const { distinct, without } = require('../../common/collections.js');
const { isStarred } = require('../../common/scopes.js');
const { isAdministrator } = require('../../roles/administrators.js');
const { leadFinder } = require('../../roles/leads.js');
const { anyMatchOf, withParameterSign } = require('../../roles/matches.js');
const { openRolesOf } = require('../../roles/open-roles.js');
const { assumesOpenPullRequests } = require('../../roles/policies.js');
const { grantFinder } = require('./grants.js');
const { findHolders, findHoldingStrangers, holdingAs } = require('./holders.js');
const { findOthers } = require('./others.js');
const { whoHasAnyUnder, whoSatisfies } = require('./questions.js');

/** @typedef {{ required: ScopeExpression, prefix: string | null }} Typed with --any, `prefix` has no star */
/** @typedef {Asked & { clients: Entry[], policies: Policies, report: Report }} Search */

/**
 * A starred role has two parts: what every matching id has, and what only some have.
 * @param {Found & { match: Holding | null }} holder
 * @returns {{ matching: 'every' | 'some' | null, holding: Holding }[]}
 */
function partsOfHolder({ name, own, match }) {
  if (match === null) {
    return [{ matching: isStarred(name.roleId ?? '') ? 'some' : null, holding: own }];
  }
  const rest = { ...own, scopes: without(own.scopes, match.scopes) };
  const every = { matching: /** @type {const} */ ('every'), holding: match };
  return rest.scopes.length > 0 ? [every, { matching: 'some', holding: rest }] : [every];
}

/**
 * @param {Typed} typed
 * @param {Omit<Search, 'rolesLeadingTo'>} given
 * @param {boolean} withChains
 */
function answerWho(typed, given, withChains) {
  const { required, prefix } = typed;
  const { deployment, clients, policies } = given;
  /** @type {Search['rolesLeadingTo']} Many questions never need it. */
  let findLeads;
  /** @type {Search} */
  const search = { ...given, rolesLeadingTo: scopes => (findLeads ??= leadFinder(deployment.roles))(scopes) };
  const question = prefix === null ? whoSatisfies(required, search) : whoHasAnyUnder([prefix], search);
  const found = findHolders(question, deployment, clients).map(holder => {
    const { roleId = '' } = holder.name;
    return { ...holder, match: isStarred(roleId) ? holdingAs(anyMatchOf(roleId), question, deployment) : null };
  });
  const strangers = findHoldingStrangers(question, deployment, policies);
  const ofMatches = new Map(found.map(({ name, match }) => [name.roleId, match?.scopes]));
  const openRoles = openRolesOf(strangers, roleId => ofMatches.get(roleId));
  const grantsOf = grantFinder(deployment, withChains);
  const holders = found.flatMap(holder => {
    const { name, own, marks } = holder;
    const administrator = isAdministrator(name.roleId ?? name.clientId ?? '', own.expanded);
    return partsOfHolder(holder).map(({ matching, holding }) => {
      return { ...name, matching, administrator, marks, grants: grantsOf(holding, name.roleId) };
    });
  });
  const holdings = found.map(({ name, own, match }) => ({
    ...name,
    scopes: own.scopes,
    ...(match && { everyMatch: match.scopes.map(withParameterSign) }),
  }));
  const ways = findOthers(typed, { question, found }, search);
  const strangerIds = [...strangers.map(({ id }) => id), ...ways.flatMap(way => way.strangerIds)];
  return {
    roles: found.flatMap(({ name }) => name.roleId ?? []),
    clients: found.flatMap(({ name }) => name.clientId ?? []),
    inPart: found.flatMap(({ name: { roleId = '' }, match }) => (isStarred(roleId) && match === null ? roleId : [])),
    ...(prefix !== null && { holdings }),
    strangers: distinct(openRoles.map(({ roleId }) => roleId)),
    inactive: found.flatMap(({ name: { clientId = '' }, marks }) => (marks.length > 0 ? clientId : [])),
    grantingRoles: distinct(holders.flatMap(({ grants }) => grants.flatMap(grant => grant.roleId ?? []))).sort(),
    everyone: question.isAnonymous,
    openRoles,
    holders,
    others: ways.flatMap(way => way.others),
    forText: {
      assumesOpenPullRequests: assumesOpenPullRequests(strangerIds, policies),
      otherStrangers: ways.flatMap(({ by, openRoles }) => openRoles.map(openRole => ({ ...openRole, by }))),
    },
  };
}

module.exports = { answerWho };
