'use strict';

// The answer of `who`: who has something, and which role gives it to each.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Deployment } from '../deployment/index.js' */
/** @import { Entry } from '../input/listing.js' */
/** @import { Policies } from '../input/policies.js' */
/** @import { Holding } from './grants.js' */

const { removeGivenScopes, scopesSatisfying } = require('../../index.js');
const { distinct, remembered, without } = require('../common/collections.js');
const { scopesIn } = require('../common/expression.js');
const { ASSUME, isStarred, overlaps } = require('../common/scopes.js');
const { isAdministrator } = require('../roles/administrators.js');
const { marksOf } = require('../deployment/clients.js');
const { ANY_TEXT, anyMatchOf, withParameterSign } = require('../roles/matches.js');
const { openRolesOf } = require('../roles/open-roles.js');
const { assumesOpenPullRequests } = require('../roles/policies.js');
const { findStrangers, isSignIn } = require('../roles/strangers.js');
const { grantFinder } = require('./grants.js');

/**
 * @typedef {object} Question
 * @property {(expanded: string[]) => string[] | undefined} found a holder's scopes that answer the question, if any
 * @property {string[]} about the scopes and wildcards that it names
 * @property {string[]} roleIds the roles that may have it
 * @property {string[]} addedToRoles assume:anonymous, or nothing
 * @property {string[]} addedToClients
 * @property {boolean} isAnonymous whether anonymous has it
 * @property {boolean} isAboutPrefix
 */

/**
 * @typedef {object} Found
 * @property {{ roleId?: string, clientId?: string }} name
 * @property {Holding} own
 * @property {Holding | null} match what every id that a starred role matches has
 * @property {string[]} marks
 */

/** The ways to sign in that Taskcluster has, or any. */
const KNOWN_SIGN_IN = new RegExp(`^login-identity:(?:github/|mozilla-auth0/|${ANY_TEXT})`);

/**
 * Who satisfies an expression. If anonymous does, every role would, so roles are then checked without it.
 * @param {ScopeExpression} required
 * @param {Deployment} deployment
 * @param {string[]} anonymousScopes
 * @returns {Question}
 */
function whoSatisfies(required, { resolver }, anonymousScopes) {
  const beyondAnonymous = removeGivenScopes(resolver.expand(anonymousScopes), required);
  return {
    found: expanded => scopesSatisfying(expanded, required),
    about: scopesIn(required),
    roleIds: resolver.rolesGranting(beyondAnonymous ?? required),
    addedToRoles: beyondAnonymous === null ? [] : anonymousScopes,
    addedToClients: anonymousScopes,
    isAnonymous: beyondAnonymous === null,
    isAboutPrefix: false,
  };
}

/**
 * Who has anything under a prefix.
 * @param {string} prefix without a star
 * @param {Deployment} deployment
 * @param {string[]} anonymousScopes
 * @returns {Question}
 */
function whoHasAnyUnder(prefix, { roles, resolver }, anonymousScopes) {
  const isUnder = remembered(scope => overlaps(scope, prefix));
  const found = (/** @type {string[]} */ expanded) => {
    const scopes = expanded.filter(isUnder);
    return scopes.length > 0 ? scopes : undefined;
  };
  return {
    found,
    about: [`${prefix}*`],
    roleIds: [...roles.keys()].sort(),
    addedToRoles: [],
    addedToClients: anonymousScopes,
    isAnonymous: found(resolver.expand(anonymousScopes)) !== undefined,
    isAboutPrefix: true,
  };
}

/**
 * `null` if whoever holds these scopes does not have what is asked about.
 * @param {string[]} held
 * @param {Question} question
 * @param {Deployment} deployment
 * @returns {Holding | null}
 */
function holdingOf(held, { found }, { resolver }) {
  const expanded = resolver.expand(held);
  const scopes = found(expanded);
  return scopes ? { held, expanded, scopes } : null;
}

/**
 * @param {string} id a role's, listed or not
 * @param {Question} question
 * @param {Deployment} deployment
 */
const holdingAs = (id, question, deployment) =>
  holdingOf([ASSUME + id, ...question.addedToRoles], question, deployment);

/**
 * @param {Question} question
 * @param {Deployment} deployment
 * @param {Entry[]} clients
 * @returns {Found[]}
 */
function findHolders(question, deployment, clients) {
  const ofRoles = question.roleIds.flatMap(roleId => {
    const own = holdingAs(roleId, question, deployment);
    const match = own && isStarred(roleId) ? holdingAs(anyMatchOf(roleId), question, deployment) : null;
    return own ? { name: { roleId }, own, match, marks: [] } : [];
  });
  const ofClients = clients
    .toSorted((a, b) => (a.id < b.id ? -1 : 1))
    .flatMap(client => {
      const own = holdingOf([...client.scopes, ...question.addedToClients], question, deployment);
      return own ? { name: { clientId: client.id }, own, match: null, marks: marksOf(client) } : [];
    });
  return [...ofRoles, ...ofClients];
}

/**
 * @param {Question} question
 * @param {Deployment} deployment
 * @param {Policies} policies
 */
function findHoldingStrangers(question, deployment, policies) {
  const search = { resolvers: [deployment.resolver], scopes: question.about, policies };
  return (
    findStrangers(search, new Set(deployment.roles.keys()))
      // `own:<..>` in `login-identity:*` gives `own:project/app` to no one, since `project` is no way to sign in.
      .filter(
        ({ id, roleIds }) => !isSignIn(id) || KNOWN_SIGN_IN.test(id) || roleIds.includes(id.replace(ANY_TEXT, '*')),
      )
      .map(stranger => ({ ...stranger, scopes: holdingAs(stranger.id, question, deployment)?.scopes ?? [] }))
      .filter(({ scopes }) => scopes.length > 0)
  );
}

/**
 * A starred role has two parts: what every matching id has, and what only some have.
 * @param {Found} holder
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
 * @param {Question} question
 * @param {Deployment} deployment
 * @param {Entry[]} clients
 * @param {{ policies: Policies, withChains: boolean }} options
 */
function answerWho(question, deployment, clients, { policies, withChains }) {
  const found = findHolders(question, deployment, clients);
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
  return {
    roles: found.flatMap(({ name }) => name.roleId ?? []),
    clients: found.flatMap(({ name }) => name.clientId ?? []),
    inPart: found.flatMap(({ name: { roleId = '' }, match }) => (isStarred(roleId) && match === null ? roleId : [])),
    ...(question.isAboutPrefix && { holdings }),
    strangers: distinct(openRoles.map(({ roleId }) => roleId)),
    inactive: found.flatMap(({ name: { clientId = '' }, marks }) => (marks.length > 0 ? clientId : [])),
    grantingRoles: distinct(holders.flatMap(({ grants }) => grants.flatMap(grant => grant.roleId ?? []))).sort(),
    everyone: question.isAnonymous,
    openRoles,
    holders,
    forText: {
      assumesOpenPullRequests: assumesOpenPullRequests(
        strangers.map(({ id }) => id),
        policies,
      ),
    },
  };
}

module.exports = { answerWho, whoHasAnyUnder, whoSatisfies };
