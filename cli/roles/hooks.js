'use strict';

// Which hooks a scope starts, directly or through other hooks. It goes by the roles, and not by which hooks exist.
//
// This is a graph. A node is a hook's role id, or a pattern of hooks, which leads to one hook of each kind under it.
// With the role `hook-id:app/cron-*`, which has `hooks:trigger-hook:app/<..>`:
//
//   hooks:trigger-hook:app/cron-sign   ->   hook-id:app/cron-sign   ->   hook-id:app/sign
//   hooks:trigger-hook:app/*           ->   app/*   ->   hook-id:app/cron-<any>, hook-id:app/<any>
//
// A search visits each node once, however many scopes lead to it.

/** @import { IdSearch } from './distinct-ids.js' */

const { distinct, distinctValues, remembered, startingWith } = require('../common/collections.js');
const {
  ANY_TEXT,
  canBeCompleted,
  canBeUnder,
  hasAnyText,
  isStarred,
  overlaps,
  widened,
  withParameterSign,
  withoutStar,
} = require('../common/scopes.js');
const { distinctIds } = require('./distinct-ids.js');
const { parameterIn, rolesMatching } = require('./matches.js');

/**
 * How a search came to a node.
 * @typedef {object} Arrival
 * @property {string} node
 * @property {string} [starter] the role id that starts it, unless a message does
 * @property {string} [scope] with which that starts it
 * @property {string} [exchange] on which the message comes that starts the chain
 * @property {string} origin the id that starts the chain
 * @property {Arrival} [previous] how the search came to the starter, if that is a hook
 * @property {number} [madeUp] how many hooks in a row, up to this one, are of no listed kind
 */

/** A hook's task is created with this role, followed by `<hookGroupId>/<hookId>`. */
const HOOK_ROLE = 'hook-id:';
const HOOK_ID = /^[\w-]+\/[\w/-]+$/;

/** Only a `.taskcluster.yml` can use this one. */
const FROM_GITHUB = 'github:trigger-hook:';
/** Each starts the hook that follows it, or returns a token that does. */
const STARTS_HOOK = ['hooks:trigger-hook:', 'hooks:get-trigger-token:', 'hooks:reset-trigger-token:', FROM_GITHUB];

/** A parameter can make up a chain without end, and several can make it branch at every step. */
const MOST_IN_A_ROW = 10;
const MOST_BRANCHES = 1000;
const CHAINS_CUT = `chains of more than ${MOST_IN_A_ROW} hooks whose ids a <..> makes up, or that branch to over ${MOST_BRANCHES}`;

/** @param {string} hook or a wildcard */
const canBeHook = hook => canBeCompleted(hook.replace(ANY_TEXT, 'a/a'), HOOK_ID, 'a/a');

/** @param {string} hook */
const scopesThatStart = hook => STARTS_HOOK.map(action => action + widened(hook));

/** @param {string} node */
const isHook = node => node.startsWith(HOOK_ROLE);

/** @param {string} node */
const hookOf = node => (isHook(node) ? node.slice(HOOK_ROLE.length) : node);

/**
 * One `<hookGroupId>/<hookId>` of each kind, sorted.
 * @param {IdSearch} search
 */
function findHookIds(search) {
  const { starts, wholeIds } = distinctIds(search, start => canBeUnder(`${start}*`, HOOK_ROLE));
  return distinct([HOOK_ROLE + ANY_TEXT, ...starts.map(start => start + ANY_TEXT), ...wholeIds])
    .filter(id => isHook(id) && !isStarred(id))
    .map(hookOf)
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

class HookGraph {
  /** Whether any answer so far lacks hooks, for one of the limits above. */
  isCut = false;
  #kinds;
  #listed;
  #linksOfNode;
  #hookNamedBy = remembered(hookNamedBy);

  /**
   * @param {(id: string) => { id: string, scopes: string[] }} actorOf
   * @param {string[]} kinds
   */
  constructor(actorOf, kinds) {
    this.#kinds = kinds;
    this.#listed = new Set(kinds);
    this.#linksOfNode = remembered(node => (isHook(node) ? this.linksOf(actorOf(node), true) : this.#kindsUnder(node)));
  }

  /**
   * Each scope with which someone can start a hook, and the node that it leads to.
   * @param {{ id: string, scopes: string[] }} actor
   * @param {boolean} [isChosen] whether ANY_TEXT can be any text, as in a hook's id. Anyone else has just their own name
   * @returns {{ scope?: string, node: string }[]}
   */
  linksOf({ id, scopes }, isChosen = false) {
    return scopes.flatMap(scope => {
      const hook = this.#hookNamedBy(scope);
      if (
        hook === null ||
        (scope !== '*' && overlaps(scope, `${FROM_GITHUB}*`) && !canBeUnder(id, 'repo:github.com/'))
      ) {
        return [];
      }
      return { scope, node: isStarred(hook) || (isChosen && hasAnyText(hook)) ? hook : HOOK_ROLE + hook };
    });
  }

  /**
   * One hook of each kind that a pattern covers. In `app/<any>/test`, whoever starts the hook chooses the text.
   * @param {string} pattern
   * @returns {{ scope?: string, node: string }[]}
   */
  #kindsUnder(pattern) {
    const [before, after = '*'] = hasAnyText(pattern) ? pattern.split(ANY_TEXT) : [withoutStar(pattern)];
    return distinct([before + ANY_TEXT, ...startingWith(this.#kinds, before)])
      .map(kind => (hasAnyText(kind) ? kind + withoutStar(after) : kind))
      .filter(hook => parameterIn(before + ANY_TEXT + after, hook) !== null)
      .map(hook => ({ node: HOOK_ROLE + hook }));
  }

  /**
   * A breadth-first search. It gives how it came to each node, and a test for the hooks that its wildcards take in.
   * @param {Arrival[]} first
   * @param {(node: string) => boolean} isDone true for a node that another search has been through
   * @param {boolean} [skipsCovered] false to go on to a hook although a wildcard has taken in its kind
   */
  search(first, isDone, skipsCovered = true) {
    /** @type {Map<string, Arrival>} */
    const found = new Map();
    const wildcards = new Set();
    const isCovered = (/** @type {string} */ node) => rolesMatching(hookOf(node), wildcards).length > 0;
    const isNew = (/** @type {string} */ node) => !found.has(node) && !isDone(node);
    let branchesLeft = MOST_BRANCHES + MOST_IN_A_ROW * (first.length + this.#kinds.length);

    const queue = [...first];
    for (const arrival of queue) {
      const { node, previous } = arrival;
      const wasCovered = wildcards.size > 0 && !found.has(node) && isCovered(node);
      if (!isHook(node) && widened(node) === `${node.slice(0, -1)}*`) {
        wildcards.add(widened(node));
      }
      if (!isNew(node) || (wasCovered && skipsCovered)) {
        continue;
      }
      const inARow = previous?.madeUp ?? 0;
      if (inARow >= MOST_IN_A_ROW || (inARow > 0 && branchesLeft-- <= 0)) {
        this.isCut ||= !(wasCovered && hasAnyText(node));
        continue;
      }
      const hooks = (isHook(node) ? [node] : this.#linksOfNode(node).map(link => link.node)).filter(isNew);
      found.set(node, arrival);
      for (const hook of hooks) {
        const started = { ...arrival, node: hook, madeUp: this.#listed.has(hookOf(hook)) ? 0 : inARow + 1 };
        found.set(hook, started);
        this.#linksOfNode(hook).forEach(link => queue.push({ ...arrival, ...link, starter: hook, previous: started }));
      }
    }
    return { found, isCovered };
  }

  /**
   * Returns a function that gives a hook which passes a test and to which a node leads, or `null`. It searches only
   * what it has not seen, and goes back from the hooks that pass.
   * @param {(hook: string) => boolean} passes
   */
  finderOf(passes) {
    /** @type {Map<string, string | null>} */
    const targets = new Map();
    return (/** @type {string} */ start) => {
      if (targets.has(start)) {
        return targets.get(start) ?? null;
      }
      const { found } = this.search([{ node: start, origin: '' }], node => targets.has(node), false);
      /** @type {(node: string) => string[]} */
      const sourcesOf = remembered(() => []);
      const linked = new Set();
      for (const node of found.keys()) {
        targets.set(node, isHook(node) && passes(node) ? node : null);
        for (const link of this.#linksOfNode(node)) {
          sourcesOf(link.node).push(node);
          linked.add(link.node);
        }
      }
      const queue = [...linked].filter(node => targets.get(node));
      for (const node of queue) {
        for (const source of sourcesOf(node).filter(one => !targets.get(one))) {
          targets.set(source, targets.get(node) ?? null);
          queue.push(source);
        }
      }
      return targets.get(start) ?? null;
    };
  }
}

/**
 * The steps that lead to some hooks, each once, and in the order in which they are taken.
 * @param {(Arrival | undefined)[]} arrivals
 */
function stepsTo(arrivals) {
  /** @type {Set<Arrival>} */
  const all = new Set();
  for (const last of arrivals) {
    const chain = [];
    for (let arrival = last; arrival !== undefined && !all.has(arrival); arrival = arrival.previous) {
      chain.push(arrival);
    }
    chain.reverse().forEach(arrival => all.add(arrival));
  }
  const steps = Array.from(all, ({ starter, scope, exchange, node }) => ({
    starter: starter === undefined ? null : withParameterSign(starter),
    scope: scope === undefined ? null : withParameterSign(scope),
    exchange: starter === undefined ? String(exchange) : null,
    hook: withParameterSign(node),
  }));
  return distinctValues(steps);
}

module.exports = {
  CHAINS_CUT,
  FROM_GITHUB,
  HOOK_ROLE,
  HookGraph,
  STARTS_HOOK,
  canBeHook,
  findHookIds,
  hookOf,
  isHook,
  scopesThatStart,
  stepsTo,
};
