'use strict';

// What `who` can be asked: who satisfies an expression, or who has anything under a prefix.

/** @import { ScopeExpression } from '../../../index.js' */
/** @import { Deployment } from '../../deployment/index.js' */

const { removeGivenScopes, scopesSatisfying } = require('../../../index.js');
const { remembered } = require('../../common/collections.js');
const { scopesIn } = require('../../common/expression.js');
const { overlaps } = require('../../common/scopes.js');

/**
 * @typedef {object} Question
 * @property {(expanded: string[], roleId?: string) => string[] | undefined} found a holder's scopes that answer the
 *   question, if any
 * @property {string[]} about the scopes and wildcards that it names
 * @property {string[]} roleIds the roles that may have it
 * @property {string[]} addedToRoles assume:anonymous, or nothing
 * @property {string[]} addedToClients
 * @property {boolean} isAnonymous whether anonymous has it
 */

/**
 * Where a question is asked.
 * @typedef {object} Asked
 * @property {Deployment} deployment
 * @property {string[]} anonymousScopes
 * @property {(scopes: string[]) => string[]} rolesLeadingTo
 */

/**
 * Who satisfies an expression. If anonymous does, every role would, so roles are then checked without it.
 * @param {ScopeExpression} required
 * @param {Asked} asked
 * @returns {Question}
 */
function whoSatisfies(required, { deployment: { resolver }, anonymousScopes }) {
  const beyondAnonymous = removeGivenScopes(resolver.expand(anonymousScopes), required);
  return {
    found: expanded => scopesSatisfying(expanded, required),
    about: scopesIn(required),
    roleIds: resolver.rolesGranting(beyondAnonymous ?? required),
    addedToRoles: beyondAnonymous === null ? [] : anonymousScopes,
    addedToClients: anonymousScopes,
    isAnonymous: beyondAnonymous === null,
  };
}

/**
 * Who has any scope of some kind.
 * @param {(expanded: string[], roleId?: string) => string[]} pick a holder's scopes of that kind
 * @param {string[]} about
 * @param {Asked} asked
 * @returns {Question}
 */
function whoHasAny(pick, about, { deployment: { resolver }, anonymousScopes, rolesLeadingTo }) {
  /** @type {Question['found']} */
  const found = (expanded, roleId) => {
    const scopes = pick(expanded, roleId);
    return scopes.length > 0 ? scopes : undefined;
  };
  return {
    found,
    about,
    roleIds: about.length > 0 ? rolesLeadingTo(about) : [],
    addedToRoles: [],
    addedToClients: anonymousScopes,
    isAnonymous: found(resolver.expand(anonymousScopes)) !== undefined,
  };
}

/**
 * @param {string[]} prefixes without stars
 * @param {Asked} asked
 */
function whoHasAnyUnder(prefixes, asked) {
  const isUnder = remembered(scope => prefixes.some(prefix => overlaps(scope, `${prefix}*`)));
  const wildcards = prefixes.map(prefix => `${prefix}*`);
  return whoHasAny(expanded => expanded.filter(isUnder), wildcards, asked);
}

module.exports = { whoHasAny, whoHasAnyUnder, whoSatisfies };
