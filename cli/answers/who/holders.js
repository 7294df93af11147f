'use strict';

// The roles, clients and strangers that have what a question asks about.

/** @import { Deployment } from '../../deployment/index.js' */
/** @import { Entry } from '../../input/listing.js' */
/** @import { Policies } from '../../input/policies.js' */
/** @import { Holding } from './grants.js' */
/** @import { Question } from './questions.js' */

const { ANY_TEXT, ASSUME, widened } = require('../../common/scopes.js');
const { marksOf } = require('../../deployment/clients.js');
const { overlapFinder } = require('../../roles/overlaps.js');
const { hasKnownStrategy, isSignIn } = require('../../roles/sign-ins.js');
const { findStrangers } = require('../../roles/strangers.js');

/**
 * @typedef {object} Found
 * @property {{ roleId?: string, clientId?: string }} name
 * @property {Holding} own
 * @property {string[]} marks
 */

/**
 * `null` if whoever holds these scopes does not have what is asked about.
 * @param {{ held: string[], roleId?: string }} holder
 * @param {Question} question
 * @param {Deployment} deployment
 * @returns {Holding | null}
 */
function holdingOf({ held, roleId }, { found }, { resolver }) {
  const expanded = resolver.expand(held);
  const scopes = found(expanded, roleId);
  return scopes ? { held, expanded, scopes } : null;
}

/**
 * @param {string} roleId listed or not
 * @param {Question} question
 * @param {Deployment} deployment
 */
const holdingAs = (roleId, question, deployment) =>
  holdingOf({ held: [ASSUME + roleId, ...question.addedToRoles], roleId }, question, deployment);

/**
 * @param {Question} question
 * @param {Deployment} deployment
 * @param {Entry[]} clients
 * @returns {Found[]}
 */
function findHolders(question, deployment, clients) {
  const ofRoles = question.roleIds.flatMap(roleId => {
    const own = holdingAs(roleId, question, deployment);
    return own ? { name: { roleId }, own, marks: [] } : [];
  });
  const ofClients = clients
    .toSorted((a, b) => (a.id < b.id ? -1 : 1))
    .flatMap(client => {
      const own = holdingOf({ held: [...client.scopes, ...question.addedToClients] }, question, deployment);
      return own ? { name: { clientId: client.id }, own, marks: marksOf(client) } : [];
    });
  return [...ofRoles, ...ofClients];
}

/**
 * Returns a test for an id or a wildcard. No id has more than the narrowest role that matches it, so it is false where
 * no such role has what any of the questions asks about.
 * @param {Question[]} questions
 */
function mayHave(questions) {
  const overlapping = overlapFinder(questions.flatMap(({ roleIds }) => roleIds));
  return (/** @type {string} */ id) => overlapping(widened(id)).length > 0;
}

/**
 * @param {Question} question
 * @param {Deployment} deployment
 * @param {Policies} policies
 */
function findHoldingStrangers(question, deployment, policies) {
  const search = { resolvers: [deployment.resolver], scopes: question.about, policies, mayMatter: mayHave([question]) };
  return (
    findStrangers(search, new Set(deployment.roles.keys()))
      // `own:<..>` in `login-identity:*` gives `own:project/app` to no one, since `project` is no way to sign in.
      .filter(({ id, roleIds }) => !isSignIn(id) || hasKnownStrategy(id) || roleIds.includes(id.replace(ANY_TEXT, '*')))
      .map(stranger => ({ ...stranger, scopes: holdingAs(stranger.id, question, deployment)?.scopes ?? [] }))
      .filter(({ scopes }) => scopes.length > 0)
  );
}

module.exports = { findHolders, findHoldingStrangers, holdingAs, mayHave };
