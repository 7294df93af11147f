import type { ScopeExpression } from './index.js';

export type { AllOf, AnyOf, ScopeError, ScopeExpression, ValidScope } from './index.js';
export {
  mergeScopeSets,
  normalizeScopeSet,
  patternMatch,
  satisfiesExpression,
  scopeCompare,
  scopeIntersection,
  scopeUnion,
  scopesSatisfying,
  simplifyScopeExpression,
  validScope,
} from './index.js';

/** Arrays in arrays: the outermost means "or", the next "and", and so on in turn. */
export type NestedScopes = readonly (string | NestedScopes)[];

/**
 * Checks the form of an expression and of its scopes. An empty list is not valid.
 * @throws an `AssertionError`, with `path` and `reason`, if it is not valid
 */
export function validExpression(expression: ScopeExpression): true;
export function validExpression(expression: unknown): expression is ScopeExpression;

/** What the held scopes leave unsatisfied; `null` if nothing. Lists never collapse. */
export function removeGivenScopes(scopeset: readonly string[], expression: ScopeExpression): ScopeExpression | null;

/**
 * Whether the held scopes satisfy the nested arrays.
 * @throws unless `scopesets` is nested arrays of valid scopes
 */
export function scopeMatch(scopeset: readonly string[], scopesets: NestedScopes): boolean;

/**
 * Checks the second argument of {@link scopeMatch}.
 * @throws unless it is nested arrays of valid scopes
 */
export function validateScopeSets(scopesets: NestedScopes): true;
export function validateScopeSets(scopesets: unknown): scopesets is NestedScopes;
