'use strict';

// What a holder lacks to create some tasks. Tasks share most of what they need, so each need is checked once.

/** @import { RoleResolver, ScopeExpression } from '../../index.js' */
/** @import { Requirement } from '../tasks/requirement.js' */
/** @import { RoleFinder } from './advice/roles.js' */

const { ScopeSet, normalizeScopeSet, patternMatch, scopeCompare, validScope } = require('../../index.js');
const { MADE_UP, coverMadeUp, overlaps } = require('../deployment/starred.js');
const { mapScopes, scopesIn } = require('../expression.js');
const { advise } = require('./advice/index.js');

const SCHEDULER = 'queue:scheduler-id:';

/** @param {string} scope */
const hasReference = scope => scope.includes(MADE_UP);

/** @param {string} scope with a task-reference as it was written */
const asWritten = scope => scope.replaceAll(MADE_UP, '');

/**
 * As the queue would say it: nothing, the one member, or all of them.
 * @param {ScopeExpression[]} members
 */
const allOf = members => (members.length > 1 ? { AllOf: members } : (members[0] ?? null));

/**
 * @param {ScopeExpression} missing
 * @param {string[]} expanded
 * @param {RoleFinder | null} finder
 */
function adviseOnTasks(missing, expanded, finder) {
  const advice = advise(missing, expanded, finder);
  // Nothing less than a wildcard covers a task id that is not known yet.
  const wildcards = [...advice.grant, ...advice.requestedWildcards].filter(hasReference).map(coverMadeUp);
  return {
    ...advice,
    grant: normalizeScopeSet([...advice.grant.filter(scope => !hasReference(scope)), ...wildcards].sort(scopeCompare)),
    requestedWildcards: advice.requestedWildcards.filter(scope => !hasReference(scope)),
    closest: advice.closest.filter(({ needed }) => !hasReference(needed)),
    rolesForEach: advice.rolesForEach.map(({ scope, roles }) => ({
      scope: coverMadeUp(scope),
      roles,
    })),
  };
}

/**
 * @param {Requirement[]} requirements
 * @param {string[]} expanded empty if there is no holder
 * @param {RoleFinder | null} finder
 */
function checkTasks(requirements, expanded, finder) {
  const held = new ScopeSet(expanded.filter(validScope));
  /** @type {Map<string, { member: ScopeExpression, missing: ScopeExpression | null, labels: Set<string> }>} */
  const needs = new Map();
  const tasks = requirements.map(({ label, members }) => {
    const missing = members.flatMap(member => {
      // A choice of priorities is known by its lowest, and no scope has a newline.
      const key = typeof member === 'string' ? member : `\n${member.AnyOf?.at(-1)}`;
      const need = needs.get(key) ?? { member, missing: held.missing(member), labels: new Set() };
      needs.set(key, need);
      if (need.missing === null) {
        return [];
      }
      need.labels.add(label);
      return [mapScopes(need.missing, asWritten)];
    });
    return { label, missing: allOf(missing) };
  });

  const unmet = [...needs.values()].flatMap(({ missing, labels }) =>
    missing === null ? [] : [{ missing, labels: [...labels] }],
  );
  const exact = allOf(unmet.map(({ missing }) => missing));
  const isSchedulerUnchecked = requirements.some(task => task.lacksScheduler) && !held.satisfies(SCHEDULER + MADE_UP);
  return {
    tasks,
    unmet: unmet.map(({ missing, labels }) => ({ missing: mapScopes(missing, asWritten), labels })),
    /** With the made-up parts, for further questions. */
    exact,
    missing: exact === null ? null : mapScopes(exact, asWritten),
    advice: exact === null ? null : adviseOnTasks(exact, expanded, finder),
    hasUnmetReference: unmet.some(({ missing }) => scopesIn(missing).some(hasReference)),
    /** The holder's scopes for scheduler ids, if the tasks' own could not be checked. */
    schedulers: isSchedulerUnchecked ? expanded.filter(scope => overlaps(scope, SCHEDULER)) : null,
    used: exact === null ? (held.satisfying({ AllOf: [...needs.values()].map(({ member }) => member) }) ?? []) : [],
  };
}

/**
 * A chain of roles for each scope. Neighbours that one wildcard satisfies share its chain, since a graph has thousands.
 * @param {RoleResolver} resolver
 * @param {string[]} held
 * @param {string[]} scopes sorted
 */
function sharedChains(resolver, held, scopes) {
  /** @type {ReturnType<RoleResolver['explain']>} */
  let chain = null;
  return scopes.flatMap(scope => {
    if (chain === null || !patternMatch(chain.steps.at(-1)?.granted ?? chain.held, scope)) {
      chain = resolver.explain(held, scope);
    }
    return chain ? [{ scope: asWritten(scope), ...chain }] : [];
  });
}

module.exports = { checkTasks, sharedChains };
