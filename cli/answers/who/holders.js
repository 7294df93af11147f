'use strict';

// What `who` can be asked, and the roles and clients that pass such a test.

/** @import { RoleResolver, ScopeExpression } from '../../../index.js' */
/** @import { Entry } from '../../input/listing.js' */
/** @import { Holding } from './grants.js' */

const { patternMatch, removeGivenScopes, scopesSatisfying } = require('../../../index.js');
const { ifAny, remembered } = require('../../common/collections.js');
const { scopesIn } = require('../../common/expression.js');
const { ASSUME, isStarred, overlaps } = require('../../common/scopes.js');
const { marksOf } = require('../../deployment/clients.js');
const { anyMatchOf } = require('../../roles/matches.js');
const { orStronger, withStronger } = require('../advice/least.js');

/** @typedef {(expanded: string[], roleId: string) => string[] | undefined} ScopeTest gives the scopes that pass, if any */
/** @typedef {{ roleIds: string[], clients: Entry[], resolver: RoleResolver, anonymousScopes: string[] }} Everyone */

/**
 * The tests for having what was asked about, and for having a stronger scope in its place. `scopes` are all that they name.
 * @param {ScopeExpression} required
 * @param {string | null} prefix with --any, and without a star
 * @returns {{ scopes: string[], has: ScopeTest, hasStronger: ScopeTest }}
 */
function testsFor(required, prefix) {
  if (prefix !== null) {
    const wildcards = withStronger(`${prefix}*`).map(one => `${one}*`);
    const [has, hasStronger] = [wildcards.slice(0, 1), wildcards.slice(1)].map(some => {
      const isUnder = remembered(scope => some.some(wildcard => overlaps(scope, wildcard)));
      return (/** @type {string[]} */ expanded) => ifAny(expanded.filter(isUnder));
    });
    return { scopes: wildcards, has, hasStronger };
  }
  /** @type {ScopeTest} Only the held scopes that make up for what is missing. */
  function hasStronger(expanded) {
    const missing = removeGivenScopes(expanded, required);
    const enough = missing === null ? undefined : scopesSatisfying(expanded, orStronger(missing));
    return enough && expanded.filter(held => enough.some(scope => patternMatch(held, scope)));
  }
  return { scopes: scopesIn(orStronger(required)), has: expanded => scopesSatisfying(expanded, required), hasStronger };
}

/**
 * If anonymous passes the test, every role would, so roles are then tested without it.
 * @param {ScopeTest} test
 * @param {Everyone} everyone
 */
function passing(test, { roleIds, clients, resolver, anonymousScopes }) {
  /** @type {(held: string[], roleId: string) => Holding | null} */
  function holdingOf(held, roleId) {
    const expanded = resolver.expand(held);
    const scopes = test(expanded, roleId);
    return scopes ? { held, expanded, scopes } : null;
  }
  const isAnonymous = holdingOf(anonymousScopes, '') !== null;
  const asRole = remembered(id => holdingOf([ASSUME + id, ...(isAnonymous ? [] : anonymousScopes)], id));

  /** For a starred role, `match` is what every id that it matches has. */
  function holders() {
    const ofRoles = roleIds.flatMap(roleId => {
      const own = asRole(roleId);
      return own ? { roleId, own, match: isStarred(roleId) ? asRole(anyMatchOf(roleId)) : null, marks: [] } : [];
    });
    const ofClients = clients.flatMap(client => {
      const own = holdingOf([...client.scopes, ...anonymousScopes], '');
      return own ? { clientId: client.id, own, match: null, marks: marksOf(client) } : [];
    });
    return /** @type {Passed[]} */ ([...ofRoles, ...ofClients]);
  }
  return { isAnonymous, asRole, holders };
}

/** @typedef {{ roleId?: string, clientId?: string, own: Holding, match: Holding | null, marks: string[] }} Passed */

module.exports = { passing, testsFor };
