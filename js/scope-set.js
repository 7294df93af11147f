'use strict';

// The types and documentation are in index.d.ts.

/** @import { ScopeExpression } from '../index' */
/** @import { Value } from './engine/types' */

const { engine } = require('./engine/index.js');
const { plain } = require('./crossing/plain.js');
const { cross, pick, rebuild, sharedBuffer } = require('./crossing/packed.js');
const { flattenExpression, isRegular } = require('./crossing/flatten.js');
const { mergeScopeSets, scopeIntersection } = require('./sets.js');

const { limits, packed } = engine.internal;

/**
 * Reads at most one scope over the limit, so that an endless iterable ends.
 * @param {Iterable<string>} scopes
 */
function collect(scopes) {
  if (typeof scopes !== 'object' || scopes instanceof String || typeof scopes?.[Symbol.iterator] !== 'function') {
    const reason = `expected an iterable of scopes, got ${typeof scopes === 'string' ? 'a lone string' : scopes === null ? 'null' : typeof scopes}`;
    throw Object.assign(new TypeError(`Invalid scope set: ${reason}`), { path: '', reason });
  }
  /** @type {Value[]} */
  const values = [];
  for (const scope of scopes) {
    if (values.push(scope) > limits.scopes) {
      break;
    }
  }
  return values;
}

class ScopeSet {
  /** @type {string[]} Sorted and normalized. */
  #scopes;
  /** @type {ArrayBuffer} The same scopes with their index, for Rust. */
  #table;
  #characters = 0;

  /** @param {Iterable<string>} scopes */
  constructor(scopes) {
    const values = collect(scopes);
    values.push(values.length);
    const [table, reply] = cross(packed.compileSet, values);
    this.#table = table;
    this.#scopes = pick(values, reply);
    for (const scope of this.#scopes) {
      this.#characters += scope.length;
    }
  }

  /** @param {ScopeSet | readonly string[]} other */
  static #from(other) {
    return typeof other === 'object' && other !== null && #table in other ? other : new ScopeSet(other);
  }

  /**
   * `null` if the call is irregular.
   * @param {ScopeExpression} expression
   */
  #flatten(expression) {
    /** @type {Value[]} */
    const values = [];
    const characters = flattenExpression(expression, values, false);
    values.push(this.#table);
    return isRegular(characters + this.#characters) ? values : null;
  }

  /**
   * `null` unless the expression is a bare scope of the usual kind, which needs no packing.
   * @param {ScopeExpression} expression
   */
  #checkBareScope(expression) {
    const isBare = typeof expression === 'string' && isRegular(expression.length + this.#characters);
    return isBare ? packed.satisfiesShortScope.call(sharedBuffer, this.#table, expression) : null;
  }

  /** @param {ScopeExpression} expression */
  satisfies(expression) {
    const satisfied = this.#checkBareScope(expression);
    if (satisfied !== null) {
      return satisfied;
    }
    const values = this.#flatten(expression);
    return values === null ? plain.satisfiesExpression(this.#scopes, expression) : cross(packed.satisfies, values);
  }

  /** @param {ScopeExpression} expression */
  satisfying(expression) {
    const satisfied = this.#checkBareScope(expression);
    if (satisfied !== null) {
      return satisfied ? [expression] : undefined;
    }
    const values = this.#flatten(expression);
    if (values === null) {
      return plain.scopesSatisfying(this.#scopes, expression);
    }
    const reply = cross(packed.satisfying, values);
    return reply === null ? undefined : pick(values, reply);
  }

  /** @param {ScopeExpression} expression */
  missing(expression) {
    const satisfied = this.#checkBareScope(expression);
    if (satisfied !== null) {
      return satisfied ? null : expression;
    }
    const values = this.#flatten(expression);
    if (values === null) {
      return plain.removeGivenScopes(this.#scopes, expression);
    }
    const reply = cross(packed.missing, values);
    return reply === null ? null : rebuild(values, reply);
  }

  /** @param {ScopeSet | readonly string[]} other */
  union(other) {
    return new ScopeSet(mergeScopeSets(this.#scopes, ScopeSet.#from(other).#scopes));
  }

  /** @param {ScopeSet | readonly string[]} other */
  intersection(other) {
    return new ScopeSet(scopeIntersection(this.#scopes, ScopeSet.#from(other).#scopes));
  }

  /** @param {ScopeSet | readonly string[]} other */
  diff(other) {
    const that = ScopeSet.#from(other);
    return { gained: that.#beyond(this), lost: this.#beyond(that) };
  }

  /**
   * The scopes of this set that grant anything that the other does not.
   * @param {ScopeSet} other
   */
  #beyond(other) {
    const values = [...this.#scopes, other.#table];
    return pick(values, cross(packed.uncovered, values));
  }

  get size() {
    return this.#scopes.length;
  }

  [Symbol.iterator]() {
    return this.#scopes.values();
  }

  toJSON() {
    return [...this.#scopes];
  }

  /** @type {(depth: number | null, options: object, inspect: typeof import('node:util').inspect) => string} */
  [Symbol.for('nodejs.util.inspect.custom')](depth, options, inspect) {
    return depth !== null && depth < 0 ? '[ScopeSet]' : `ScopeSet(${this.size}) ${inspect(this.#scopes, options)}`;
  }
}

module.exports = { ScopeSet };
