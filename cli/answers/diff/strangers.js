'use strict';

// What strangers gain and lose: as the ids that are open to them, through the hooks that those start, and by bindings.
//
// There is one rule for doubt: what may have been shut counts as shut before, and what may be open counts as open after.

/** @import { Sides } from '../../deployment/sides.js' */
/** @import { Bindings } from './bindings.js' */
/** @import { Ability } from '../../roles/ability.js' */
/** @import { Actor, World } from '../../roles/world.js' */
/** @import { Change } from './changes.js' */

const { distinct, groupsOf, without } = require('../../common/collections.js');
const { ASSUME, PULL_REQUESTS, hasAnyText, widened, withParameterSign } = require('../../common/scopes.js');
const { diffExpansions, lacking } = require('../../roles/matches.js');
const { comparedWith } = require('../../roles/policies.js');
const { compareBindings } = require('./bindings.js');

/**
 * @typedef {object} Entrant how strangers come to gain something
 * @property {string[]} origins the ids that they have
 * @property {string[]} newcomers the names of those who could not act as the id that gains before
 * @property {boolean} isCertain
 * @property {string} [gap] why it is not even known whether there is such a way in
 */

/** @typedef {{ is: Actor, was: Actor | null, isCertain: boolean }} Pair one stranger on both sides */

/**
 * @param {ReturnType<Ability['gainsOver']>} hooks
 * @param {Entrant} entrant
 * @returns {Change[]}
 */
const asChanges = (hooks, entrant) =>
  hooks.map(({ id, roleIds, had, scopes, gained, isNew, arrival }) => {
    const stranger = { ...entrant, newcomers: isNew ? entrant.newcomers : [], arrival };
    return { kind: 'hooks', id, listedIds: roleIds, before: had, after: scopes, gained, lost: [], stranger };
  });

/**
 * Takes from the gains of some hooks what each of some actors held already.
 * @param {ReturnType<Ability['gainsOver']>} hooks
 * @param {(Actor | null)[]} actors
 */
function withoutHeld(hooks, actors) {
  let held = distinct(hooks.flatMap(({ gained }) => gained));
  for (const actor of actors) {
    held = held.length > 0 ? without(held, lacking(actor?.scopes.filter(one => !hasAnyText(one)) ?? [], held)) : held;
  }
  const isHeld = new Set(held);
  return hooks.map(hook => ({ ...hook, gained: hook.gained.filter(scope => !isHeld.has(scope)) }));
}

/**
 * What counts is the scopes that an id brings, and not its own name.
 * @param {Pair} pair
 * @param {Actor} anonymous on the old side
 * @returns {Change}
 */
function directChange({ is: { id, roleIds, scopes: after }, was, isCertain }, anonymous) {
  const before = was?.scopes ?? [];
  const { gained, lost } = diffExpansions(before, after);
  const isNew = was?.id !== id;
  return {
    kind: 'strangers',
    id,
    listedIds: roleIds,
    before,
    after,
    gained: lacking([...anonymous.scopes, ASSUME + id], gained),
    lost: isNew ? [] : without(lost, [ASSUME + id]),
    stranger: { origins: [id], newcomers: isNew ? [withParameterSign(id)] : [], isCertain },
  };
}

/**
 * Strangers who start hooks with the same scopes are followed together. Those that anyone can start are given once.
 * @param {Pair[]} pairs
 * @param {World[]} worlds
 * @param {Ability} anyone on the old side
 */
function changesThroughHooks(pairs, [before, after], anyone) {
  const anonymous = after.can([after.actor('anonymous')]);
  /** @type {(world: World, actor: Actor | null) => string[]} */
  const startScopes = (world, actor) => (actor ? world.graph.linksOf(actor).map(link => link.scope ?? '') : []);
  const starters = pairs
    .map(pair => ({ ...pair, starts: startScopes(after, pair.is), started: startScopes(before, pair.was) }))
    .filter(({ starts }) => starts.length > 0);
  const groups = groupsOf(starters, one =>
    JSON.stringify([one.is.id === 'anonymous', one.isCertain, one.starts, one.started]),
  );

  return groups.flatMap(group => {
    const [{ is, starts, started, isCertain }] = group;
    const now = is.id === 'anonymous' ? anonymous : after.can([{ ...is, scopes: starts }], { beside: anonymous });
    const hooks = now.gainsOver([anyone, before.can([{ ...is, scopes: started }], { beside: anyone })]);
    const origins = group.map(pair => pair.is.id);
    return asChanges(
      withoutHeld(
        hooks,
        group.map(({ was }) => was),
      ),
      { origins, newcomers: origins.map(withParameterSign), isCertain },
    );
  });
}

/**
 * A bound hook is compared with itself, or with nothing if the binding is new. Only for a pull request is it certain
 * that the same people could do all that anyone could.
 * @param {Bindings} bindings
 * @param {World[]} worlds
 * @param {Ability} anyone on the old side
 */
function changesByBindings({ added, kept }, [before, after], anyone) {
  const isNew = new Set(added);
  const groups = groupsOf(
    [...added, ...kept],
    one => `${one.hook} ${isNew.has(one)} ${one.exchange === PULL_REQUESTS}`,
  );
  return groups.flatMap(bindings => {
    const isCertain = bindings[0].exchange === PULL_REQUESTS;
    const earlier = [...(isCertain ? [anyone] : []), ...(isNew.has(bindings[0]) ? [] : [before.can([], { bindings })])];
    const hooks = withoutHeld(after.can([], { bindings }).gainsOver(earlier), [before.actor('anonymous')]);
    return asChanges(hooks, { origins: ['anonymous'], newcomers: bindings.map(({ name }) => name), isCertain });
  });
}

/**
 * All that strangers would gain if the hooks whose bindings are unknown were open. If those bindings are the same on
 * both sides, that is what the hooks gain themselves, and what they newly start.
 * @param {Bindings} bindings
 * @param {World[]} worlds
 */
function changesInDoubt({ unknown }, [before, after]) {
  return groupsOf(unknown, ({ gap, mayBeNew }) => `${mayBeNew} ${gap}`).flatMap(group => {
    const [{ gap, mayBeNew }] = group;
    const bound = after.can([], { bindings: group.map(({ hook }) => ({ hook, exchange: '' })) });
    const own = (mayBeNew ? [] : bound.hooks()).map(hook => {
      const had = before.actor(hook.id).scopes;
      return { ...hook, had, gained: diffExpansions(had, hook.scopes).gained, isNew: false };
    });
    const started = mayBeNew
      ? bound
      : after.can([{ id: '', scopes: own.flatMap(({ gained }) => gained.map(widened)) }]);
    const hooks = withoutHeld([...own, ...started.gainsOver([])], [before.actor('anonymous')]);
    return asChanges(hooks, { origins: ['anonymous'], newcomers: [gap], isCertain: false, gap });
  });
}

/**
 * @param {Sides} sides
 * @param {World[]} worlds
 */
async function findStrangerChanges(sides, worlds) {
  const [before, after] = worlds;
  const { strangerIds, pullRequestIds } = after.kinds;
  const pairs = strangerIds.flatMap(id => {
    const old = pullRequestIds.has(id)
      ? comparedWith(id, sides.before.policies, sides.after.policies)
      : { id, isCertain: true };
    return old
      ? { is: after.actor(id), was: old.id === null ? null : before.actor(old.id), isCertain: old.isCertain }
      : [];
  });
  const bindings = await compareBindings(sides, worlds);
  const anonymous = before.actor('anonymous');
  const anyone = before.can([anonymous], { bindings: bindings.openToAll });
  const changes = [
    ...pairs.map(pair => directChange(pair, anonymous)),
    ...changesThroughHooks(pairs, worlds, anyone),
    ...changesByBindings(bindings, worlds, anyone),
    ...changesInDoubt(bindings, worlds),
  ];
  return { changes, bindings: bindings.all };
}

module.exports = { findStrangerChanges };
