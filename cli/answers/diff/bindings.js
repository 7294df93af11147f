'use strict';

// Compares the bindings of the two sides. A hook that the new side does not tell of is as it was.

/** @import { Sides } from '../../deployment/sides.js' */
/** @import { Binding } from '../../input/hooks.js' */
/** @import { World } from '../../roles/world.js' */

const { distinct, without } = require('../../common/collections.js');
const { PULL_REQUESTS } = require('../../common/scopes.js');
const { NOT_GIVEN } = require('../../deployment/hooks.js');
const { HOOK_ROLE } = require('../../roles/hooks.js');
const { diffExpansions } = require('../../roles/matches.js');

/**
 * Returns a test for the hooks that gain a scope, or start one that does.
 * @param {World[]} worlds
 */
function gainTest([before, after]) {
  const gains = (/** @type {string} */ id) =>
    diffExpansions(before.actor(id).scopes, after.actor(id).scopes).gained.length > 0;
  const findGainer = after.kinds.hookIds.some(hook => gains(HOOK_ROLE + hook)) ? after.graph.finderOf(gains) : null;
  return (/** @type {string} */ hook) => Boolean(findGainer?.(HOOK_ROLE + hook));
}

/**
 * `added` and `kept` are the open bindings that could bring a gain, and `unknown` the hooks that might have one.
 * `openToAll` are the old bindings that certainly fired for any pull request.
 * @param {Sides} sides
 * @param {World[]} worlds
 */
async function compareBindings({ before, after, isHooksFolderGone }, worlds) {
  const [, world] = worlds;
  const leadsToGain = gainTest(worlds);
  const proposed = await after.hooks([]);
  const given = world.openBindings(proposed.bindings);
  const old = await before.hooks([...world.kinds.hookIds.filter(leadsToGain), ...given.map(({ hook }) => hook)]);

  const isOld = (/** @type {Binding} */ { hook, name }) =>
    old.gapOf(hook) !== null || Boolean(old.entries.get(hook)?.bindings?.some(binding => binding.name === name));
  const added = given.filter(binding => !isOld(binding));
  const all = [...given, ...world.openBindings(old.bindings).filter(({ hook }) => proposed.gapOf(hook) !== null)];
  const [bound, rebound] = [given, added].map(some => new Set(some.map(({ hook }) => hook)));

  const unknown = distinct([...world.kinds.hookIds, ...old.entries.keys(), ...proposed.entries.keys()]).flatMap(
    hook => {
      const [was, is] = [old.gapOf(hook), proposed.gapOf(hook)];
      if (is === NOT_GIVEN && !(isHooksFolderGone && old.entries.size > 0)) {
        return was !== null && leadsToGain(hook) ? { hook, gap: was, mayBeNew: false } : [];
      }
      const gap = is ?? (bound.has(hook) ? was : null);
      return gap === null ? [] : { hook, gap, mayBeNew: true };
    },
  );
  return {
    all,
    added,
    kept: without(all, added).filter(({ hook }) => leadsToGain(hook)),
    unknown,
    openToAll: old.bindings.filter(one => one.exchange === PULL_REQUESTS && one.takesAll && !rebound.has(one.hook)),
  };
}

/** @typedef {Awaited<ReturnType<typeof compareBindings>>} Bindings */

module.exports = { compareBindings };
