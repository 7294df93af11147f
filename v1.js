'use strict';

// The dialect of the 1.x manual: see docs/differences.md.

const main = require('./index.js');
const plain = require('./js/crossing/plain.js').plainV1;
const fast = require('./js/expressions.js').v1;

exports.validExpression = plain.validExpression;
exports.removeGivenScopes = fast.removeGivenScopes;
exports.scopeMatch = fast.scopeMatch;
exports.validateScopeSets = plain.validateScopeSets;

exports.validScope = main.validScope;
exports.patternMatch = main.patternMatch;
exports.scopeCompare = main.scopeCompare;
exports.normalizeScopeSet = main.normalizeScopeSet;
exports.mergeScopeSets = main.mergeScopeSets;
exports.scopeUnion = main.scopeUnion;
exports.scopeIntersection = main.scopeIntersection;
exports.satisfiesExpression = main.satisfiesExpression;
exports.scopesSatisfying = main.scopesSatisfying;
exports.simplifyScopeExpression = main.simplifyScopeExpression;
