'use strict';

// What strangers have to do with a grant: who else would get it, and whether signing in is enough.

/** @import { ScopeExpression } from '../../../index.js' */
/** @import { Subject } from '../../deployment/holder.js' */
/** @import { Policies } from '../../input/policies.js' */

const { satisfiesExpression } = require('../../../index.js');
const { distinct, remembered } = require('../../common/collections.js');
const { ASSUME, assumedIds, canBeUnder, overlaps } = require('../../common/scopes.js');
const { rolesMatching, withParameterSign } = require('../../roles/matches.js');
const { isSignIn } = require('../../roles/sign-ins.js');
const { findOpenIds, isOpen } = require('../../roles/strangers.js');

class Exposure {
  #resolver;
  #roles;
  #strangers;

  /**
   * @param {Subject} subject
   * @param {string[]} ownScopes those of every holder that will be asked about
   * @param {Policies} policies
   */
  constructor({ deployment, resolver }, ownScopes, policies) {
    this.policies = policies;
    this.#resolver = resolver;
    this.#roles = deployment?.roles ?? new Map();
    const search = { resolvers: [resolver], scopes: ownScopes.filter(scope => scope.startsWith(ASSUME)), policies };
    this.#strangers = findOpenIds(search, this.#roles.keys()).map(id => {
      const scopes = resolver.expand([ASSUME + id]);
      return { id, scopes, assumed: scopes.filter(scope => canBeUnder(scope, ASSUME)) };
    });
  }

  /** The ids of the strangers who would get a scope that is added to a role. */
  strangersWith = remembered(roleId =>
    this.#strangers
      .filter(({ assumed }) => assumed.some(scope => overlaps(scope, ASSUME + roleId)))
      .map(({ id }) => withParameterSign(id)),
  );

  /**
   * `openRoles` are the holder's roles whose scopes strangers get: those that they act as, and those that they assume.
   * @param {string[]} own the holder's scopes, unexpanded
   * @param {boolean} isAnonymous everyone assumes anonymous, which counts only for a holder who is nothing else
   */
  of(own, isAnonymous) {
    const counts = (/** @type {string} */ id) => id !== 'anonymous' || isAnonymous;
    const actedAs = assumedIds(this.#resolver.expand(own)).filter(id => isOpen(id, this.policies) && counts(id));
    const assumed = assumedIds(own).filter(id => this.strangersWith(id).length > 0 && counts(id));
    return { openToStrangers: actedAs.length > 0, openRoles: distinct([...actedAs, ...assumed]) };
  }

  /**
   * The role that gives this to whoever signs in, or `null`.
   * @param {ScopeExpression} missing
   */
  signInFor(missing) {
    const user = this.#strangers.find(({ id, scopes }) => isSignIn(id) && satisfiesExpression(scopes, missing));
    return (user && rolesMatching(user.id, this.#roles)[0]) ?? null;
  }
}

module.exports = { Exposure };
