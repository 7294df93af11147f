'use strict';

// The functions on single scopes. Node 20's `sort` and `every` call a JS function that calls the addon
// a fifth quicker than they call the addon itself.

/** @import * as api from '../index' */

const {
  patternMatch: nativePatternMatch,
  scopeCompare: nativeScopeCompare,
  validScope: nativeValidScope,
} = require('./load');
const { mayMatch } = require('./candidates');
const { isRegular } = require('./flatten');

/** @type {typeof api.validScope} */
const validScope = scope => nativeValidScope(scope);

/** @type {typeof api.scopeCompare} */
const scopeCompare = (a, b) => nativeScopeCompare(a, b);

/** @type {typeof api.patternMatch} */
function patternMatch(pattern, scope) {
  const cannotMatch =
    typeof pattern === 'string' &&
    typeof scope === 'string' &&
    isRegular(pattern.length + scope.length) &&
    !mayMatch(pattern, scope);
  return !cannotMatch && nativePatternMatch(pattern, scope);
}

module.exports = { patternMatch, scopeCompare, validScope };
