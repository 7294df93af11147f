'use strict';

// The one model of who can do what. `who` filters its strangers, `diff` compares those of two worlds, and the advice
// asks whether they reach a role.
//
// A world is some roles, and what is known about who can get them. An actor is an id that someone can act as, and the
// steps by which they come to. The strangers are the ids that are open to anyone or named by --untrusted, and every
// hook that one of those can start. With these roles:
//
//   anonymous          hooks:trigger-hook:app/cron
//   hook-id:app/cron   hooks:trigger-hook:app/sign
//   hook-id:app/*      secrets:get:<..>
//
// there are three strangers with a role. `anonymous` takes no step, `hook-id:app/cron` one, and `hook-id:app/sign` two.
// So strangers have `secrets:get:sign`, and no such secret of a hook that they cannot start.
//
// There are endless ids, so a world has one of each kind (distinct-ids.js). Worlds that are to be compared have the same.

/** @import { RoleResolver } from '../../index.js' */
/** @import { Entries } from '../input/listing.js' */
/** @import { Trust } from '../options/settings.js' */
/** @import { Step } from './hooks.js' */

const { distinct, distinctValues, groupsOf, ranked, remembered, without } = require('../common/collections.js');
const { ASSUME, assumedIds, canBeUnder } = require('../common/scopes.js');
const { FROM_GITHUB, HookFinder, findHookIds, scopesThatStart } = require('./hooks.js');
const { rolesMatching } = require('./matches.js');
const { findOpenIds } = require('./open-ids.js');
const { overlapFinder } = require('./overlaps.js');
const { idUnder, keysOf, lacksPolicy } = require('./policies.js');

/** @typedef {Trust & { roles: Entries, resolver: RoleResolver, boundHooks: string[] }} Facts */

/**
 * @typedef {object} Actor
 * @property {string} id
 * @property {string[]} roleIds the listed roles that it triggers, narrowest first
 * @property {string[]} scopes its expansion
 * @property {Step[]} steps none, unless it is a hook
 * @property {string} origin the id that takes the first step, or else its own
 */

/** Everything, or all of one service: `*`, `queue:*`. */
const SWEEPING = /^[^:]*:?\*$/;
/** At the start of a word: `project-admin:*`, but not `badminton`. */
const NAMED_ADMIN = /\badmin/i;

class World {
  #facts;
  #listed;
  #marksAdministrator;

  /**
   * @param {Facts} facts
   * @param {{ listed: Set<string>, strangerIds: string[], hookIds: string[] }} kinds
   */
  constructor(facts, { listed, strangerIds, hookIds }) {
    this.#facts = facts;
    this.#listed = listed;
    this.strangerIds = strangerIds;
    this.hooks = new HookFinder(facts.resolver, hookIds);
    const namedAdmins = overlapFinder([...facts.roles.keys()].filter(id => NAMED_ADMIN.test(id)));
    this.#marksAdministrator = remembered(
      scope =>
        SWEEPING.test(scope) || assumedIds([scope]).some(id => NAMED_ADMIN.test(id) || namedAdmins(id).length > 0),
    );
  }

  /**
   * @param {string} id
   * @param {Step[]} [steps]
   * @returns {Actor}
   */
  actor(id, steps = []) {
    const scopes = this.#facts.resolver.expand([ASSUME + id]);
    return { id, roleIds: rolesMatching(id, this.#listed), scopes, steps, origin: steps[0]?.starter ?? id };
  }

  /**
   * Who a stranger is in this world, since a policy may give their pull request the other event, or nothing.
   * @param {string} id one of `strangerIds`
   */
  stranger(id) {
    const actual = this.#facts.untrusted.includes(id) ? id : idUnder(id, this.#facts.policies);
    return actual === null ? null : this.actor(actual);
  }

  /**
   * The hooks that a stranger can start. Those that anyone can are given once, for anonymous.
   * @param {Actor} stranger
   */
  hooksOf({ id, scopes }) {
    // Every caller has the scopes of anonymous, but only a repository can use these.
    const borrowed = this.actor('anonymous').scopes.filter(scope => canBeUnder(scope, FROM_GITHUB));
    const chains = [
      ...(id === 'anonymous' ? this.#facts.boundHooks : []).flatMap(hook => this.hooks.firedBy(hook)),
      ...[...scopes, ...borrowed].flatMap(scope => this.hooks.startedWith(scope, id)),
    ];
    const shortestFirst = ranked(chains, ({ steps }) => [steps.length]);
    return groupsOf(shortestFirst, chain => chain.id).map(([{ id: hookId, steps }]) =>
      this.actor(hookId, steps.with(0, { ...steps[0], starter: id })),
    );
  }

  /** Every actor that a stranger can be. A hook is there once for each id from which it can be reached. */
  strangers() {
    return this.strangerIds.flatMap(id => {
      const stranger = this.stranger(id);
      return stranger?.id === id ? [stranger, ...this.hooksOf(stranger)] : [];
    });
  }

  /**
   * What a text has to say beside the names of some strangers.
   * @param {Omit<Actor, 'scopes'>[]} strangers
   */
  describe(strangers) {
    const { policies, untrusted } = this.#facts;
    const origins = without(distinct(strangers.map(({ origin }) => origin)), untrusted);
    const steps = distinctValues(strangers.flatMap(stranger => stranger.steps));
    return { untrusted, steps, assumesOpenPullRequests: origins.some(id => lacksPolicy(id, policies)) };
  }

  /**
   * Administrators have nearly everything, so answers name them last. Whoever assumes one is one.
   * @param {string} id of a role or a client
   * @param {string[]} expanded
   */
  isAdministrator(id, expanded) {
    return NAMED_ADMIN.test(id) || expanded.some(this.#marksAdministrator);
  }
}

/**
 * @param {Facts[]} several
 * @param {string[]} [scopes] and wildcards, of which it will be asked who has them
 */
function worldsOf(several, scopes = []) {
  const { untrusted } = several[0];
  const roleIds = distinct(several.flatMap(({ roles }) => [...roles.keys()]));
  const resolvers = several.map(({ resolver }) => resolver);
  const hookIds = findHookIds({ resolvers, roleIds, scopes });
  const openIds = findOpenIds(
    { resolvers, roleIds, scopes: [...scopes, ...hookIds.flatMap(scopesThatStart)] },
    several.flatMap(({ policies }) => keysOf(policies)),
  );
  const strangerIds = distinct([...openIds, ...untrusted]);
  return several.map(facts => new World(facts, { listed: new Set([...roleIds, ...untrusted]), strangerIds, hookIds }));
}

module.exports = { World, worldsOf };
