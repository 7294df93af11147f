'use strict';

// The rules of role expansion, applied in the plainest way: the oracle of the benchmark and the tests.

const { normalizeScopeSet, scopeCompare } = require('original-11');

/** @typedef {{ roleId: string, scopes: readonly string[] }} Role */

/** @param {string} text */
const stemOf = text => (text.endsWith('*') ? text.slice(0, -1) : text);

/**
 * `null` if the scope does not trigger the role.
 * @param {string} pattern
 * @param {string} scope
 */
function parameterFor(pattern, scope) {
  if (pattern.endsWith('*') && stemOf(scope).startsWith(stemOf(pattern))) {
    return scope.slice(stemOf(pattern).length);
  }
  if (scope.endsWith('*') && stemOf(pattern).startsWith(stemOf(scope))) {
    return '*';
  }
  return scope === pattern ? '' : null;
}

/**
 * @param {Role} role
 * @param {string} parameter
 */
function fill({ roleId, scopes }, parameter) {
  const isTemplate = (/** @type {string} */ scope) => roleId.endsWith('*') && scope.includes('<..>');
  const templates = scopes.filter(isTemplate);
  const kept = normalizeScopeSet(templates.toSorted(scopeCompare));
  // The service drops any template that another hides. Those that are well-formed grant nothing more either way.
  const filled = templates
    .filter(template => kept.includes(template) || !/<\.\.>.*<\.\.>|\*<\.\.>$/.test(template))
    .map(template => template.split('<..>'))
    .map(([before, after]) => before + parameter + (parameter.endsWith('*') ? '' : after));
  return [...scopes.filter(scope => !isTemplate(scope)), ...filled];
}

/**
 * What one role grants for one scope.
 * @param {Role} role
 * @param {string} scope
 */
function grantedBy(role, scope) {
  const parameter = parameterFor(`assume:${role.roleId}`, scope);
  return parameter === null ? [] : fill(role, parameter);
}

/**
 * Every scope that is reached, with the fewest steps that it takes.
 * @param {readonly Role[]} roles
 * @param {readonly string[]} scopes
 */
function distances(roles, scopes) {
  const patterns = roles.map(role => `assume:${role.roleId}`);
  const reached = new Map(scopes.map(scope => [scope, 0]));
  for (const [scope, distance] of reached) {
    if (scope.startsWith('assume:') || parameterFor('assume:', scope) !== null) {
      roles.forEach((role, i) => {
        const parameter = parameterFor(patterns[i], scope);
        for (const granted of parameter === null ? [] : fill(role, parameter)) {
          reached.set(granted, reached.get(granted) ?? distance + 1);
        }
      });
    }
  }
  return reached;
}

/**
 * @param {readonly Role[]} roles
 * @param {readonly string[]} scopes
 */
const expand = (roles, scopes) => normalizeScopeSet([...distances(roles, scopes).keys()].sort(scopeCompare));

/**
 * Whether one role triggers another when its parameter is `*`.
 * @param {Role} role
 * @param {Role} other
 */
const dependsOn = (role, other) =>
  fill(role, '*').some(scope => parameterFor(`assume:${other.roleId}`, scope) !== null);

/** @param {readonly Role[]} roles */
function hasCycle(roles) {
  return roles.some(role => {
    const reached = new Set(roles.filter(other => dependsOn(role, other)));
    reached.forEach(from => roles.filter(other => dependsOn(from, other)).forEach(other => reached.add(other)));
    return reached.has(role);
  });
}

module.exports = { dependsOn, distances, expand, grantedBy, hasCycle };
