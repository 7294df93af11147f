'use strict';

// Which hooks a scope starts, directly or through other hooks. It goes by the roles, and not by which hooks exist.
//
// With `hook-id:app/cron-*`, which has `hooks:trigger-hook:app/<..>`, the scope `hooks:trigger-hook:app/cron-sign` starts
// `app/cron-sign`, and that starts `app/sign`. A wildcard starts one hook of each kind that is under it.

/** @import { RoleResolver } from '../../index.js' */
/** @import { IdSearch } from './distinct-ids.js' */

const { patternMatch } = require('../../index.js');
const { distinct, remembered, startingWith } = require('../common/collections.js');
const {
  ANY_TEXT,
  ASSUME,
  canBeCompleted,
  canBeUnder,
  hasAnyText,
  isStarred,
  overlaps,
  widened,
  withoutStar,
} = require('../common/scopes.js');
const { distinctIds } = require('./distinct-ids.js');
const { parameterIn } = require('./matches.js');

/** @typedef {{ starter: string, scope: string | null, hook: string }} Step in role ids. No scope means a binding */
/** @typedef {{ id: string, steps: Step[] }} Started a hook's role id. The first step has no starter yet */

/** A hook's task is created with this role, followed by `<hookGroupId>/<hookId>`. */
const HOOK_ROLE = 'hook-id:';
const HOOK_ID = /^[\w-]+\/[\w/-]+$/;

/** Only a `.taskcluster.yml` can use this one. */
const FROM_GITHUB = 'github:trigger-hook:';
/** Each starts the hook that follows it, or returns a token that does. */
const STARTS_HOOK = ['hooks:trigger-hook:', 'hooks:get-trigger-token:', 'hooks:reset-trigger-token:', FROM_GITHUB];

/** A parameter can make a chain without end, and several can make it branch at every step. */
const MOST_IN_A_ROW = 10;
const MOST_WITHOUT_KIND = 1000;
const CHAINS_CUT = `chains of more than ${MOST_IN_A_ROW} hooks, in which each starts the next, or that branch to over ${MOST_WITHOUT_KIND}`;

/** @param {string} hook or a wildcard */
const canBeHook = hook => canBeCompleted(hook.replace(ANY_TEXT, 'a/a'), HOOK_ID, 'a/a');

/** @param {string} hook */
const scopesThatStart = hook => STARTS_HOOK.map(action => action + widened(hook));

/**
 * One `<hookGroupId>/<hookId>` of each kind, sorted.
 * @param {IdSearch} search
 */
function findHookIds(search) {
  const { starts, wholeIds } = distinctIds(search, start => canBeUnder(`${start}*`, HOOK_ROLE));
  return [...starts.map(start => start + ANY_TEXT), ...wholeIds]
    .filter(id => id.startsWith(HOOK_ROLE) && !isStarred(id))
    .map(id => id.slice(HOOK_ROLE.length))
    .filter(canBeHook)
    .sort();
}

/**
 * The hook or the wildcard that a scope starts, or `null`.
 * @param {string} scope
 */
function hookNamedBy(scope) {
  const action = STARTS_HOOK.find(one => overlaps(scope, `${one}*`));
  const hook = action !== undefined && scope.startsWith(action) ? scope.slice(action.length) : '*';
  return action !== undefined && canBeHook(hook) ? hook : null;
}

class HookFinder {
  /** Whether any answer so far lacks hooks, for one of the limits above. */
  isCut = false;
  #resolver;
  #kinds;
  #hookNamedBy = remembered(hookNamedBy);
  #startsOf = remembered(id => this.#resolver.expand([ASSUME + id]).filter(one => this.#starts(one, id)));
  #startedWith = remembered(scope => this.#follow(scope, this.#hookNamedBy(scope) ?? ''));

  /**
   * @param {RoleResolver} resolver
   * @param {string[]} kinds
   */
  constructor(resolver, kinds) {
    this.#resolver = resolver;
    this.#kinds = kinds;
  }

  /**
   * @param {string} scope
   * @param {string} roleId of whoever has it, or `''` for a client
   */
  startedWith(scope, roleId) {
    return this.#starts(scope, roleId) ? this.#startedWith(scope) : [];
  }

  /** @param {string} hook one that fires with no scope */
  firedBy(hook) {
    return this.#follow(null, hook);
  }

  /** @type {(scope: string, roleId: string) => boolean} */
  #starts(scope, roleId) {
    const isForRepositories = scope !== '*' && overlaps(scope, `${FROM_GITHUB}*`);
    return this.#hookNamedBy(scope) !== null && (!isForRepositories || canBeUnder(roleId, 'repo:github.com/'));
  }

  /**
   * One hook of each kind that a pattern covers. In `app/<any>/test`, whoever starts the hook chooses the text.
   * @param {string} pattern
   */
  #kindsUnder(pattern) {
    const [before, after = '*'] = hasAnyText(pattern) ? pattern.split(ANY_TEXT) : [withoutStar(pattern)];
    return distinct([before + ANY_TEXT, ...startingWith(this.#kinds, before)])
      .map(kind => (hasAnyText(kind) ? kind + withoutStar(after) : kind))
      .filter(hook => parameterIn(before + ANY_TEXT + after, hook) !== null);
  }

  /**
   * @param {string | null} firstScope
   * @param {string} first the hook or the wildcard that it starts
   * @returns {Started[]}
   */
  #follow(firstScope, first) {
    /** @type {Map<string, Started>} */
    const found = new Map();
    /** @type {string[]} */
    const wildcards = [];
    const queue = new Map([[first, { scope: firstScope, starter: '', before: /** @type {Step[]} */ ([]) }]]);
    for (const [named, { scope, starter, before }] of queue) {
      if (wildcards.some(wildcard => patternMatch(wildcard, named))) {
        continue;
      }
      // In the first step ANY_TEXT is the starter's own name, which they do not choose.
      const isChosen = hasAnyText(named) ? before.length > 0 : isStarred(named);
      if (isChosen && widened(named) === `${named.slice(0, -1)}*`) {
        wildcards.push(widened(named));
      }
      const ids = (isChosen ? this.#kindsUnder(named) : [named]).map(hook => HOOK_ROLE + hook);
      for (const id of ids.filter(one => !found.has(one))) {
        if (before.length === MOST_IN_A_ROW || found.size > this.#kinds.length + MOST_WITHOUT_KIND) {
          this.isCut = true;
          return [...found.values()];
        }
        const steps = [...before, { starter, scope, hook: id }];
        found.set(id, { id, steps });
        for (const next of this.#startsOf(id)) {
          const hook = this.#hookNamedBy(next) ?? '';
          queue.set(hook, queue.get(hook) ?? { scope: next, starter: id, before: steps });
        }
      }
    }
    return [...found.values()];
  }
}

module.exports = {
  CHAINS_CUT,
  FROM_GITHUB,
  HOOK_ROLE,
  HookFinder,
  STARTS_HOOK,
  canBeHook,
  findHookIds,
  scopesThatStart,
};
