'use strict';

// What `World.can` gives: all that some actors can do, with the scopes that they hold, with stronger ones, or by
// starting hooks.

/** @import { Binding } from '../input/hooks.js' */
/** @import { Actor, World } from './world.js' */

const { distinct } = require('../common/collections.js');
const { ASSUME, hasAnyText } = require('../common/scopes.js');
const { HOOK_ROLE, isHook } = require('./hooks.js');
const { diffExpansions, lacking } = require('./matches.js');

/**
 * Something to do, as tests on an expansion. Each gives the scopes that pass, or `undefined`.
 * @typedef {Record<'has' | 'hasStronger', (scopes: string[]) => string[] | undefined>} Thing
 */

class Ability {
  #world;
  #actors;
  #bindings;
  #beside;
  /** @type {ReturnType<World['graph']['search']> | undefined} */
  #search;
  /** @type {string[] | undefined} */
  #scopes;

  /**
   * @param {World} world
   * @param {Pick<Actor, 'id' | 'scopes'>[]} actors
   * @param {{ bindings?: Pick<Binding, 'hook' | 'exchange'>[], beside?: Ability }} more the bindings that they can fire, and others whose hooks to leave out
   */
  constructor(world, actors, { bindings = [], beside }) {
    this.#world = world;
    this.#actors = actors;
    this.#bindings = bindings;
    this.#beside = beside;
  }

  /** @returns {ReturnType<World['graph']['search']>} */
  #searched() {
    const { graph } = this.#world;
    const first = () => [
      ...this.#actors.flatMap(actor =>
        graph.linksOf(actor).map(link => ({ ...link, starter: actor.id, origin: actor.id })),
      ),
      ...this.#bindings.map(({ hook, exchange }) => ({ node: HOOK_ROLE + hook, exchange, origin: 'anonymous' })),
    ];
    const others = this.#beside && this.#beside.#searched();
    return (this.#search ??= graph.search(first(), node => Boolean(others?.found.has(node))));
  }

  /** The hooks that they can start, directly or through others. */
  hooks() {
    const arrivals = [...this.#searched().found.values()].filter(({ node }) => isHook(node));
    return arrivals.map(arrival => ({ ...this.#world.actor(arrival.node), arrival }));
  }

  /**
   * How one actor can do a thing, or `null`. Unless it is held, `scopes` are all those that let them, and `hooks` has
   * for each the hook that it leads to, or `null` for a stronger scope.
   * @param {Thing} thing
   * @returns {{ by: 'held' | 'scope' | 'hook', scopes: string[], hooks: (string | null)[] } | null}
   */
  how(thing) {
    const [actor] = this.#actors;
    const held = thing.has(actor.scopes);
    if (held !== undefined) {
      return { by: 'held', scopes: held, hooks: [] };
    }
    /** @type {Map<string, string | null>} */
    const ways = new Map(thing.hasStronger(actor.scopes)?.map(scope => [scope, null]));
    const by = ways.size > 0 ? 'scope' : 'hook';
    for (const { scope = '', node } of this.#world.graph.linksOf(actor)) {
      const hook = this.#world.hookFinder(thing)(node);
      if (hook !== null) {
        ways.set(scope, hook);
      }
    }
    return ways.size > 0 ? { by, scopes: [...ways.keys()], hooks: [...ways.values()] } : null;
  }

  /**
   * Of some scopes, those that they cannot use in any way.
   * @param {string[]} scopes
   */
  #lacks(scopes) {
    // ANY_TEXT is another text in each id, so a scope with it says nothing about another hook.
    this.#scopes ??= distinct([...this.#actors, ...this.hooks()].flatMap(one => one.scopes)).filter(
      scope => !hasAnyText(scope),
    );
    return lacking(this.#scopes, scopes);
  }

  /**
   * What each of their hooks lets them do that they could not before. `isNew` if they could not start it then.
   * @param {Ability[]} earlier
   */
  gainsOver(earlier) {
    const hooks = this.hooks().map(hook => {
      const starter = earlier.find(one => one.#searched().found.has(hook.id) || one.#searched().isCovered(hook.id));
      const had = starter ? starter.#world.actor(hook.id).scopes : [ASSUME + hook.id];
      return { ...hook, had, gained: diffExpansions(had, hook.scopes).gained, isNew: starter === undefined };
    });
    const candidates = distinct(hooks.flatMap(({ gained }) => gained));
    const lacked = new Set(earlier.reduce((rest, one) => (rest.length > 0 ? one.#lacks(rest) : rest), candidates));
    return hooks
      .map(hook => ({ ...hook, gained: hook.gained.filter(scope => lacked.has(scope)) }))
      .filter(({ gained }) => gained.length > 0);
  }
}

module.exports = { Ability };
