'use strict';

// The one model of who can do what, which `who`, `diff` and the advice all ask.
//
// A world is a deployment's roles, and what is known about who can get them. An actor is a role id with its expanded
// scopes. `world.can([actor])` says what that actor can do. There are three ways to do a thing: hold the scope, hold a
// stronger one, or start a hook that can do it. With these roles:
//
//   anonymous          hooks:trigger-hook:app/cron
//   hook-id:app/cron   queue:create-task:high:app/linux
//
// the hook holds the scope for a task at high priority. It can create one at low priority too, since its scope is the
// stronger. And `anonymous` can do both, by starting the hook.
//
// `world.strangers()` lists the actors that anyone can be: the open ids, those named by --untrusted, and the hooks that
// those can start. There are endless such ids, so it has one of each kind (distinct-ids.js). `diff` makes two worlds
// with the same kinds, and asks what each stranger can do in the second that they could not in the first.

/** @import { RoleResolver } from '../../index.js' */
/** @import { Binding } from '../input/hooks.js' */
/** @import { Entries } from '../input/listing.js' */
/** @import { Trust } from '../options/settings.js' */
/** @import { Thing } from './ability.js' */
/** @import { Arrival } from './hooks.js' */

const { distinct, remembered, without } = require('../common/collections.js');
const { ASSUME, PULL_REQUESTS, assumedIds } = require('../common/scopes.js');
const { Ability } = require('./ability.js');
const { HookGraph, findHookIds, scopesThatStart, stepsTo } = require('./hooks.js');
const { rolesMatching } = require('./matches.js');
const { findOpenIds } = require('./open-ids.js');
const { overlapFinder } = require('./overlaps.js');
const { idUnder, lacksPolicy } = require('./policies.js');

/** @typedef {Trust & { roles: Entries, resolver: RoleResolver }} Facts */
/** @typedef {{ id: string, roleIds: string[], scopes: string[] }} Actor with the listed roles that it triggers, narrowest first */
/** @typedef {Actor & { isCertain: boolean, arrival?: Arrival }} Stranger a hook has an arrival */

/** Everything, or all of one service: `*`, `queue:*`. */
const SWEEPING = /^[^:]*:?\*$/;
/** At the start of a word: `project-admin:*`, but not `badminton`. */
const NAMED_ADMIN = /\badmin/i;

class World {
  #facts;
  #marksAdministrator;

  /**
   * @param {Facts} facts
   * @param {{ listed: Set<string>, strangerIds: string[], pullRequestIds: Set<string>, hookIds: string[] }} kinds
   */
  constructor(facts, kinds) {
    this.#facts = facts;
    this.kinds = kinds;
    /** @type {(id: string) => Actor} */
    this.actor = remembered(id => ({
      id,
      roleIds: rolesMatching(id, kinds.listed),
      scopes: facts.resolver.expand([ASSUME + id]),
    }));
    this.graph = new HookGraph(this.actor, kinds.hookIds);
    /** For a thing, a function that gives a hook which can do it, and to which a node of the graph leads. */
    this.hookFinder = remembered((/** @type {Thing} */ { has, hasStronger }) =>
      this.graph.finderOf(id => {
        const { roleIds, scopes } = this.actor(id);
        return roleIds.length > 0 && (has(scopes) ?? hasStronger(scopes)) !== undefined;
      }),
    );
    const namedAdmins = overlapFinder([...facts.roles.keys()].filter(id => NAMED_ADMIN.test(id)));
    this.#marksAdministrator = remembered(
      scope =>
        SWEEPING.test(scope) || assumedIds([scope]).some(id => NAMED_ADMIN.test(id) || namedAdmins(id).length > 0),
    );
  }

  /**
   * @param {ConstructorParameters<typeof Ability>[1]} actors taken together
   * @param {ConstructorParameters<typeof Ability>[2]} [more]
   */
  can(actors, more = {}) {
    return new Ability(this, actors, more);
  }

  /**
   * Strangers may be able to cause a message on any of Taskcluster's exchanges, and an untrusted role on any at all.
   * @param {Binding[]} bindings
   */
  openBindings(bindings) {
    return bindings.filter(
      ({ exchange }) => exchange.startsWith('exchange/taskcluster-') || this.#facts.untrusted.length > 0,
    );
  }

  /**
   * A hook is not certain if it is open only through a binding to something other than pull requests.
   * @param {Binding[]} bindings
   * @returns {Stranger[]}
   */
  strangers(bindings) {
    const { strangerIds, pullRequestIds } = this.kinds;
    const open = strangerIds.filter(id => !pullRequestIds.has(id) || idUnder(id, this.#facts.policies) === id);
    const actors = open.map(this.actor);
    const certain = this.can(actors, { bindings: bindings.filter(({ exchange }) => exchange === PULL_REQUESTS) });
    const possible = this.can([], { bindings: this.openBindings(bindings), beside: certain });
    return [
      ...[...actors, ...certain.hooks()].map(actor => ({ ...actor, isCertain: true })),
      ...possible.hooks().map(hook => ({ ...hook, isCertain: false })),
    ];
  }

  /**
   * What an answer has to say beside the names of some strangers.
   * @param {{ id: string, arrival?: Arrival }[]} strangers
   */
  describe(strangers) {
    const { policies, untrusted } = this.#facts;
    const origins = strangers.map(({ id, arrival }) => arrival?.origin ?? id);
    return {
      untrusted,
      steps: stepsTo(strangers.map(({ arrival }) => arrival)),
      assumesOpenPullRequests: origins.some(id => this.kinds.pullRequestIds.has(id) && lacksPolicy(id, policies)),
    };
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
 * @param {string[]} [inUse] ids that exist, although they may have no role yet
 */
function worldsOf(several, scopes = [], inUse = []) {
  const { untrusted } = several[0];
  const roleIds = distinct(several.flatMap(({ roles }) => [...roles.keys()]));
  const resolvers = several.map(({ resolver }) => resolver);
  const hookIds = findHookIds({ resolvers, roleIds, scopes });
  const { openIds, pullRequestIds } = findOpenIds(
    { resolvers, roleIds, scopes: [...scopes, ...hookIds.flatMap(scopesThatStart)] },
    several.flatMap(({ policies }) => Array.from(policies.values(), ({ key }) => key)),
    inUse,
  );
  const kinds = {
    listed: new Set([...roleIds, ...untrusted]),
    strangerIds: distinct([...openIds, ...untrusted]),
    pullRequestIds: new Set(without(pullRequestIds, untrusted)),
    hookIds,
  };
  return several.map(facts => new World(facts, kinds));
}

module.exports = { World, worldsOf };
