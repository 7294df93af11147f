'use strict';

const { engineName } = require('./js/engine/index.js');
const expressions = require('./js/expressions.js');
const { RoleResolver } = require('./js/role-resolver.js');
const { ScopeSet } = require('./js/scope-set.js');
const sets = require('./js/sets.js');
const single = require('./js/single.js');

// One assignment a name, which is the form in which Node finds them for `import { name }`.
exports.validScope = single.validScope;
exports.patternMatch = single.patternMatch;
exports.scopeCompare = single.scopeCompare;
exports.normalizeScopeSet = sets.normalizeScopeSet;
exports.mergeScopeSets = sets.mergeScopeSets;
exports.scopeUnion = sets.scopeUnion;
exports.scopeIntersection = sets.scopeIntersection;
exports.validExpression = expressions.validExpression;
exports.satisfiesExpression = expressions.satisfiesExpression;
exports.scopesSatisfying = expressions.scopesSatisfying;
exports.removeGivenScopes = expressions.removeGivenScopes;
exports.simplifyScopeExpression = expressions.simplifyScopeExpression;
exports.scopeMatch = expressions.scopeMatch;
exports.validateScopeSets = expressions.validateScopeSets;
exports.ScopeSet = ScopeSet;
exports.RoleResolver = RoleResolver;
exports.engine = engineName;
