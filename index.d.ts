/// <reference lib="es2015" />

/** A scope, or a combination of scopes: all of an `AllOf`'s members, or at least one of an `AnyOf`'s. */
export type ScopeExpression = string | AllOf | AnyOf;

/** Satisfied when every member is, and so when it is empty. */
export interface AllOf {
  readonly AllOf: readonly ScopeExpression[];
  readonly AnyOf?: never;
}

/** Satisfied when at least one member is, and so never when it is empty. */
export interface AnyOf {
  readonly AnyOf: readonly ScopeExpression[];
  readonly AllOf?: never;
}

/** Alternatives, of which one must be satisfied in full: `[['a', 'b'], ['c']]` is (a and b) or c. */
export type ScopeLists = readonly (readonly string[])[];

/**
 * What this package throws, as a type for a `catch` clause. It is no class: the errors are `TypeError`s, `RangeError`s
 * and so on. Each has the properties that apply to it.
 */
export interface ScopeError extends Error {
  /** The way from the argument to the value at fault, such as `AllOf[2].AnyOf[0]`; `''` for the argument itself. */
  readonly path?: string;
  /** What is wrong with that value. */
  readonly reason?: string;
  readonly code?: 'ERR_ASSERTION' | 'InvalidScopeError' | 'DependencyCycleError';
  /** With `InvalidScopeError`: what was given as a scope, which need not be a string. */
  readonly scope?: unknown;
  /** With `DependencyCycleError`: the `assume:` patterns around the cycle, and the first one again. */
  readonly cycle?: string[];
  /** From {@link removeGivenScopes}: its whole argument, when some object in that has neither `AllOf` nor `AnyOf`. */
  readonly expression?: unknown;
  /** On a `RangeError`: the limit that was passed. */
  readonly limit?: number;
}

/** What runs the Rust. The environment variable `TASKCLUSTER_LIB_SCOPES_ENGINE` forces either. */
export const engine: 'native' | 'wasm';

declare const valid: unique symbol;

/** Any string can be used as this. It is a type of its own only so that a `string` that is not valid stays a `string`. */
export type ValidScope = string & { readonly [valid]?: true };

/** Whether the value is a string of printable ASCII. Never throws. */
export function validScope(scope: unknown): scope is ValidScope;

/** Whether holding `pattern` grants `scope`. Only one final `*` is a wildcard. */
export function patternMatch(pattern: string, scope: string): boolean;

/** The order for `sort`: by UTF-16 code units without the final `*`, and `a*` before `a`. */
export function scopeCompare(a: string, b: string): -1 | 0 | 1;

/** A new array without the scopes that others satisfy. Sort the input with {@link scopeCompare} first. */
export function normalizeScopeSet(scopeset: readonly string[]): string[];

/** Merges two sorted, normalized sets into a new one. */
export function mergeScopeSets(first: readonly string[], second: readonly string[]): string[];

/** The sorted, normalized union. **Sorts both arguments in place**, unless they are frozen. */
export function scopeUnion(first: readonly string[], second: readonly string[]): string[];

/** The scopes of `first` that `second` satisfies and then the reverse, in their order, without repeats. */
export function scopeIntersection(first: readonly string[], second: readonly string[]): string[];

/**
 * Checks the form of an expression and of its scopes.
 * @throws an `AssertionError`, with `path` and `reason`, if it is not valid
 */
export function validExpression(expression: ScopeExpression): true;
export function validExpression(expression: unknown): expression is ScopeExpression;

/** Whether the held scopes satisfy the expression. */
export function satisfiesExpression(scopeset: readonly string[], expression: ScopeExpression): boolean;

/** The expression's scopes in every satisfied branch, sorted and normalized; `undefined` if it is not satisfied. */
export function scopesSatisfying(scopeset: readonly string[], expression: ScopeExpression): string[] | undefined;

/** What the held scopes leave unsatisfied; `null` if nothing. A list of one collapses to its member. */
export function removeGivenScopes(scopeset: readonly string[], expression: ScopeExpression): ScopeExpression | null;

/**
 * An expression that means the same, with nested lists flattened and redundant members dropped.
 * @throws if the expression is not valid
 */
export function simplifyScopeExpression(expression: ScopeExpression): ScopeExpression;

export namespace simplifyScopeExpression {
  /** Whether the expression is a bare scope. */
  function isScope(expression: unknown): expression is string;
  /** The members of an `AnyOf`; `undefined` for any other expression. */
  function isAnyOf(expression: ScopeExpression): readonly ScopeExpression[] | undefined;
  /** The members of an `AllOf`; `undefined` for any other expression. */
  function isAllOf(expression: ScopeExpression): readonly ScopeExpression[] | undefined;
  /** Groups expressions by kind, without repeats. The scopes are sorted. */
  function divideSubexpressions(expressions: readonly ScopeExpression[]): {
    scopes: string[];
    anyOfs: AnyOf[];
    allOfs: AllOf[];
  };
}

/**
 * Whether the held scopes satisfy all of at least one list.
 * @throws unless `scopesets` is an array of arrays of valid scopes
 */
export function scopeMatch(scopeset: readonly string[], scopesets: ScopeLists): boolean;

/**
 * Checks the second argument of {@link scopeMatch}.
 * @throws unless it is an array of arrays of valid scopes
 */
export function validateScopeSets(scopesets: ScopeLists): true;
export function validateScopeSets(scopesets: unknown): scopesets is ScopeLists;

/**
 * An immutable set of held scopes, indexed once so that each check is quick. Unlike the functions, its methods throw a
 * `TypeError` for an object with neither `AllOf` nor `AnyOf`.
 */
export class ScopeSet implements Iterable<string> {
  private readonly table;

  /**
   * Takes valid scopes in any order, and neither changes nor keeps its input.
   * @throws a `TypeError` for a lone string, or one that names an invalid scope and its index
   */
  constructor(scopes: Iterable<string> & object);

  /** The number of scopes after normalizing. */
  get size(): number;

  /** As {@link satisfiesExpression}. */
  satisfies(expression: ScopeExpression): boolean;

  /** As {@link scopesSatisfying}. */
  satisfying(expression: ScopeExpression): string[] | undefined;

  /** As {@link removeGivenScopes}. */
  missing(expression: ScopeExpression): ScopeExpression | null;

  /** A set that satisfies what either does. */
  union(other: Iterable<string> & object): ScopeSet;

  /** A set that satisfies exactly what both do. */
  intersection(other: Iterable<string> & object): ScopeSet;

  /**
   * What changes on the way from this set to `other`, both sorted and normalized: `gained` is the
   * scopes of `other` that grant anything that this set does not, and `lost` the reverse.
   */
  diff(other: Iterable<string> & object): { gained: string[]; lost: string[] };

  /** Whether this set satisfies all that `other` does: `diff(other).gained` is empty. */
  isSupersetOf(other: Iterable<string> & object): boolean;

  /** The scopes, sorted and normalized. */
  [Symbol.iterator](): IterableIterator<string>;

  /** A new array of the scopes, sorted and normalized. */
  toJSON(): string[];
}

/** A role as the auth service lists it. Other keys are ignored. */
export interface Role {
  readonly roleId: string;
  readonly scopes: readonly string[];
  // With `unknown`, a role whose type is an interface would be refused.
  readonly [other: string]: any;
}

/** A way from a held scope to one that satisfies a required scope. */
export interface Explanation {
  held: string;
  /** Each role is triggered by the scope before it. Empty if `held` is enough. */
  steps: { roleId: string; granted: string }[];
}

/** Expands `assume:` scopes locally, by the auth service's rules. Immutable. */
export class RoleResolver {
  private readonly table;

  /**
   * Takes roles in any order.
   * @throws an error with the code `InvalidScopeError` and `scope`, or `DependencyCycleError` and
   * `cycle`; a `TypeError` for a duplicate or missing `roleId`
   */
  constructor(roles: readonly Role[]);

  /**
   * Reads an array of roles, a `{roles: [...]}` page, a single role, or the output of
   * `tc-admin generate --json`, in UTF-8, or in UTF-16 with a byte-order mark.
   * @throws as the constructor; also for malformed JSON, and for a page with a `continuationToken`
   */
  static fromJSON(json: string | Uint8Array): RoleResolver;

  /**
   * The scopes and all that they grant, sorted and normalized.
   * @throws a `RangeError` if the expansion is over a limit
   */
  expand(scopes: Iterable<string> & object): string[];

  /** A shortest chain from one of `scopes` to a scope that satisfies `scope`; `null` if there is none. */
  explain(scopes: Iterable<string> & object, scope: string): Explanation | null;

  /**
   * The sorted ids of the roles for which `expand(['assume:' + roleId])` satisfies the expression.
   * @throws a `TypeError` for anything that is not an expression; an error with the code `ReplacementPatternError`,
   * `roleId` and `scope` if the auth service may expand a role to more than is written
   */
  rolesGranting(expression: ScopeExpression): string[];

  /**
   * The sorted ids of the roles whose expansion has a scope under the prefix, or a wildcard that reaches under it. A final
   * `*` on the prefix changes nothing.
   * @throws `ReplacementPatternError`, as {@link RoleResolver.rolesGranting}
   */
  rolesGrantingAny(prefix: string): string[];

  /** The roles, sorted by id, each with its scopes sorted, and without repeats or a malformed template that another covers. */
  toJSON(): { roleId: string; scopes: string[] }[];
}

// Without this, `valid` would be exported too.
export {};
