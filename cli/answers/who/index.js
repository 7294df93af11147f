'use strict';

// The answer of `who`: who has something, which role gives it to each, and who else can do the same.

/** @import { ScopeExpression } from '../../../index.js' */
/** @import { Report } from '../../common/report.js' */
/** @import { Entry } from '../../input/listing.js' */
/** @import { Facts } from '../../roles/world.js' */
/** @import { Holding } from './grants.js' */
/** @import { Passed } from './holders.js' */

const { distinct, without } = require('../../common/collections.js');
const { isStarred, withParameterSign } = require('../../common/scopes.js');
const { CHAINS_CUT } = require('../../roles/hooks.js');
const { anyMatchOf } = require('../../roles/matches.js');
const { openRolesOf } = require('../../roles/open-roles.js');
const { worldsOf } = require('../../roles/world.js');
const { grantFinder } = require('./grants.js');
const { passing, testsFor } = require('./holders.js');
const { findOthers } = require('./others.js');

/**
 * A starred role has two parts: what every matching id has, and what only some have.
 * @param {Passed} holder
 * @returns {{ matching: 'every' | 'some' | null, holding: Holding }[]}
 */
function partsOfHolder({ roleId = '', own, match }) {
  if (match === null) {
    return [{ matching: isStarred(roleId) ? 'some' : null, holding: own }];
  }
  const rest = { ...own, scopes: without(own.scopes, match.scopes) };
  const every = { matching: /** @type {const} */ ('every'), holding: match };
  return rest.scopes.length > 0 ? [every, { matching: 'some', holding: rest }] : [every];
}

/**
 * @param {{ required: ScopeExpression, prefix: string | null, withChains: boolean }} question
 * @param {Facts & { clients: Entry[], anonymousScopes: string[] }} facts
 * @param {Report} report
 */
function answerWho({ required, prefix, withChains }, facts, report) {
  const tests = testsFor(required, prefix);
  const [world] = worldsOf([facts], tests.scopes);
  const clients = facts.clients.toSorted((a, b) => (a.id < b.id ? -1 : 1));
  const everyone = { ...facts, roleIds: [...facts.roles.keys()].sort(), clients, world, strangers: world.strangers() };
  const holding = passing(tests.has, everyone);
  const found = holding.holders();

  const strangers = everyone.strangers
    .map(stranger => ({ ...stranger, scopes: holding.asRole(stranger.id)?.scopes ?? [] }))
    .filter(({ roleIds, scopes }) => roleIds.length > 0 && scopes.length > 0);
  const openRoles = openRolesOf(strangers, roleId => holding.asRole(anyMatchOf(roleId))?.scopes);
  const otherWays = prefix === null && holding.isAnonymous ? null : findOthers(tests, everyone);
  report.leaveOut(world.hooks.isCut ? CHAINS_CUT : null);

  const grantsOf = grantFinder(facts, withChains);
  const holders = found.flatMap(holder => {
    const { roleId, clientId, own, marks } = holder;
    const administrator = world.isAdministrator(roleId ?? clientId ?? '', own.expanded);
    return partsOfHolder(holder).map(({ matching, holding: part }) => {
      return { roleId, clientId, matching, administrator, marks, grants: grantsOf(part, roleId) };
    });
  });
  const holdings = found.map(({ roleId, clientId, own, match }) => {
    return { roleId, clientId, scopes: own.scopes, everyMatch: match?.scopes.map(withParameterSign) };
  });
  return {
    roles: found.flatMap(({ roleId }) => roleId ?? []),
    clients: found.flatMap(({ clientId }) => clientId ?? []),
    inPart: found.flatMap(({ roleId = '', match }) => (isStarred(roleId) && match === null ? roleId : [])),
    ...(prefix !== null && { holdings }),
    strangers: distinct(openRoles.map(({ roleId }) => roleId)),
    inactive: found.flatMap(({ clientId = '', marks }) => (marks.length > 0 ? clientId : [])),
    grantingRoles: distinct(holders.flatMap(({ grants }) => grants.flatMap(grant => grant.roleId ?? []))).sort(),
    everyone: holding.isAnonymous,
    openRoles,
    holders,
    others: otherWays?.others ?? [],
    forText: {
      ...world.describe([...strangers, ...(otherWays?.strangers ?? [])]),
      otherStrangers: otherWays?.openRoles ?? [],
    },
  };
}

module.exports = { answerWho };
