'use strict';

// Where a grant could go, and which strangers would get it there.

/** @import { ScopeExpression } from '../../../index.js' */
/** @import { Place, Subject } from '../../deployment/holder.js' */

const { satisfiesExpression } = require('../../../index.js');
const { distinct, ranked, remembered, without } = require('../../common/collections.js');
const { ASSUME, assumedIds, canBeUnder, overlaps, withParameterSign } = require('../../common/scopes.js');
const { CHAINS_CUT } = require('../../roles/hooks.js');
const { isSignIn } = require('../../roles/sign-ins.js');
const { worldsOf } = require('../../roles/world.js');

/** `repo:github.com/org/app:tag:v1.2`. */
const ONE_TAG = /^(repo:[^:*]+:tag:)[^*]+$/;

class Places {
  #subject;
  #roles;
  #strangers;
  /** The strangers who would get a scope that is added to a role. */
  #strangersWith = remembered(roleId =>
    this.#strangers.filter(({ scopes }) => scopes.some(scope => overlaps(scope, ASSUME + roleId))),
  );

  /**
   * @param {Subject} subject
   * @param {string[]} ownScopes those of every holder that will be asked about
   */
  constructor(subject, ownScopes) {
    const { deployment, resolver, trust, report } = subject;
    this.#subject = subject;
    this.#roles = deployment?.roles ?? new Map();
    const assumed = ownScopes.flatMap(scope => (canBeUnder(scope, ASSUME) ? resolver.expand([scope]) : []));
    const facts = { ...trust, roles: this.#roles, resolver, boundHooks: deployment?.source.bindings.bound ?? [] };
    const asked = distinct(assumed.filter(scope => scope.startsWith(ASSUME)));
    this.world = worldsOf([facts], asked)[0];
    this.#strangers = this.world.strangers();
    report.leaveOut(this.world.hooks.isCut ? CHAINS_CUT : null);
  }

  /**
   * `openRoles` are the holder's roles whose scopes strangers get: those that they act as, and those that they assume.
   * @param {string[]} own the holder's scopes, unexpanded
   * @param {boolean} isAnonymous everyone assumes anonymous, which counts only for a holder who is nothing else
   */
  exposureOf(own, isAnonymous) {
    const idsIn = (/** @type {string[]} */ scopes) =>
      assumedIds(scopes).filter(id => id !== 'anonymous' || isAnonymous);
    const actedAs = idsIn(this.#subject.resolver.expand(own)).filter(id =>
      this.#strangers.some(stranger => overlaps(stranger.id, id)),
    );
    const assumed = idsIn(own).filter(id => this.#strangersWith(id).length > 0);
    return { openToStrangers: actedAs.length > 0, openRoles: distinct([...actedAs, ...assumed]) };
  }

  /**
   * The role that gives this to whoever signs in, or `null`.
   * @param {ScopeExpression} missing
   */
  signInFor(missing) {
    const users = without(this.#strangers.map(({ id }) => id).filter(isSignIn), this.#subject.trust.untrusted);
    return (
      users.map(id => this.world.actor(id)).find(({ scopes }) => satisfiesExpression(scopes, missing))?.roleIds[0] ??
      null
    );
  }

  /**
   * `exists` is `null` if that is not known. Hooks are named only if no stranger has the role without one.
   * @param {Place} place
   */
  describe(place) {
    const { roleId } = place;
    const all = roleId === undefined ? [] : this.#strangersWith(roleId);
    const direct = all.filter(({ steps }) => steps.length === 0);
    const strangers = direct.length > 0 ? direct : ranked(all, ({ steps }) => [steps.length]).slice(0, 1);
    const isListed = roleId === undefined || this.#roles.has(roleId);
    return {
      ...place,
      exists: isListed || (this.#subject.deployment?.extent === 'whole' ? false : null),
      origins: strangers.map(({ origin }) => withParameterSign(origin)),
      ...this.world.describe(strangers),
    };
  }

  /**
   * A tag is pushed once, so the next release would be refused again. A branch lasts, and is never widened.
   * @param {Place} place
   */
  forLaterTags({ roleId = '' }) {
    const [, stem] = roleId.match(ONE_TAG) ?? [];
    return stem === undefined ? [] : [this.describe({ roleId: `${stem}*` })];
  }
}

module.exports = { Places };
