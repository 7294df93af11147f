'use strict';

// What strangers have to do with a grant: who else would get it, and whether signing in is enough.

/** @import { ScopeExpression } from '../../../index.js' */
/** @import { Deployment } from '../../deployment/index.js' */

const { satisfiesExpression } = require('../../../index.js');
const { distinct } = require('../../common/collections.js');
const { ASSUME, assumedIds } = require('../../common/scopes.js');
const { findStrangers, isOpen, isSignIn } = require('../../deployment/strangers.js');

class Exposure {
  #resolver;
  #strangers;
  #assumedByStrangers;

  /** @param {Deployment | null} deployment */
  constructor(deployment) {
    this.#resolver = deployment?.resolver;
    const strangers = deployment
      ? findStrangers({ resolvers: [deployment.resolver] }, new Set(deployment.roles.keys()))
      : [];
    this.#strangers = strangers.map(stranger => ({ ...stranger, scopes: this.#expand([ASSUME + stranger.id]) }));
    this.#assumedByStrangers = new Set(this.#strangers.flatMap(({ scopes }) => assumedIds(scopes)));
  }

  /**
   * `openRoles` are the holder's roles whose scopes strangers get: those that they act as, and those that they assume.
   * @param {string[]} own the holder's scopes, unexpanded
   */
  of(own) {
    // Everyone assumes anonymous, which counts only for a holder who is nothing else.
    const isAnonymous = own.length > 0 && own.every(scope => scope === `${ASSUME}anonymous`);
    const counts = (/** @type {string} */ id) => id !== 'anonymous' || isAnonymous;
    const actedAs = assumedIds(this.#expand(own)).filter(isOpen).filter(counts);
    const assumed = assumedIds(own).filter(id => this.#assumedByStrangers.has(id) && counts(id));
    return { openToStrangers: actedAs.length > 0, openRoles: distinct([...actedAs, ...assumed]) };
  }

  /**
   * The role that gives this to whoever signs in, or `null`.
   * @param {ScopeExpression} missing
   */
  signInFor(missing) {
    const user = this.#strangers.find(({ id, scopes }) => isSignIn(id) && satisfiesExpression(scopes, missing));
    return user?.roleIds[0] ?? null;
  }

  /** @param {string[]} scopes */
  #expand(scopes) {
    return this.#resolver?.expand(scopes) ?? scopes;
  }
}

module.exports = { Exposure };
