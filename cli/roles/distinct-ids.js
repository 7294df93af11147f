'use strict';

// There are endless role ids, but most get the same scopes as their neighbours. This finds one id of each kind.
//
// Two ids that match the same starred role still differ if it hands its parameter to other roles. Take
// `repo:org/*` with the scope `assume:ci:<..>`, and a role `ci:app:*`:
//
//   start            expands to             which could become    so this is another kind
//   ''               assume:<any>           assume:repo:org/*     ids that start with `repo:org/`
//   'repo:org/'      assume:ci:<any>        assume:ci:app:*       ids that start with `repo:org/app:`
//
// An id that has none of the longer starts gets what its own start gets, with its ending filled in.

/** @import { RoleResolver } from '../../index.js' */

const { patternMatch } = require('../../index.js');
const { distinct, startingWith } = require('../common/collections.js');
const { CommandError } = require('../common/messages.js');
const { ANY_TEXT, ASSUME, hasAnyText, isStarred, withoutStar } = require('../common/scopes.js');

/** @typedef {{ resolvers: RoleResolver[], roleIds: string[], scopes: string[] }} IdSearch it matters who has `scopes` */

/** A chain of roles can double the starts at each step. */
const MOST_STARTS = 50_000;

/**
 * What ANY_TEXT would have to be for a scope to reach a target, which is a role's pattern or a scope that was asked
 * about. For the scope `<any>/*` and the target `app/key`, it would have to be `app`.
 * @param {string} after what follows ANY_TEXT in the scope
 * @param {string} target from where ANY_TEXT starts
 */
function idEndingsThatReach(after, target) {
  const stem = withoutStar(target);
  const endings = isStarred(target) ? [] : [stem];
  for (let length = 0; after !== '' && length < stem.length; length++) {
    if (patternMatch(after, stem.slice(length)) || patternMatch(target.slice(length), after)) {
      endings.push(stem.slice(0, length));
    }
  }
  return endings;
}

/**
 * `starts` are the prefixes that each make a kind of id. `wholeIds` are single ids that are a kind by themselves.
 * @param {IdSearch} search
 * @param {(start: string) => boolean} [isWanted] false for a start that no id of interest has
 */
function distinctIds({ resolvers, roleIds, scopes }, isWanted = () => true) {
  const targets = [...roleIds.map(id => ASSUME + id), ...scopes].sort();
  const starts = new Set(['']);
  /** @type {Set<string>} */
  const wholeIds = new Set();
  for (const start of starts) {
    const expanded = resolvers.flatMap(resolver => resolver.expand([ASSUME + start + ANY_TEXT]));
    for (const scope of distinct(expanded.filter(scope => hasAnyText(scope)))) {
      const [before, after] = scope.split(ANY_TEXT);
      for (const target of startingWith(targets, before).map(text => text.slice(before.length))) {
        idEndingsThatReach(after, target).forEach(ending => wholeIds.add(start + ending));
        if (isStarred(target) && isWanted(start + withoutStar(target))) {
          starts.add(start + withoutStar(target));
        }
      }
    }
    if (starts.size > MOST_STARTS) {
      throw new CommandError(
        `the roles pass their <..> on to each other in over ${MOST_STARTS} ways, which is too many to check`,
      );
    }
  }
  return { starts: [...starts], wholeIds: [...wholeIds] };
}

module.exports = { distinctIds };
