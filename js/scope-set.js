'use strict';

// The types and documentation are in index.d.ts.

/** @import { ScopeExpression } from '../index' */
/** @import { Caller } from './crossing/realm' */
/** @import { Value } from './engine/types' */

const { engine } = require('./engine/index.js');
const { cross, drop, pick, rebuild } = require('./crossing/packed.js');
const { REALM, invalidArgument, methodCalled } = require('./crossing/realm.js');
const { flattenExpression, isRegular } = require('./crossing/flatten.js');
const { mergeScopeSets } = require('./sets.js');

const { limits, packed, scopeSet: plain } = engine.internal;

/**
 * A `String` object is iterable too, and its characters may include `*`. Only its iterator gives it away in every realm.
 * @param {Iterable<string>} scopes
 * @param {Caller} caller
 * @returns {Iterable<string>}
 */
function requireIterable(scopes, caller) {
  /** @type {any} */
  const iterator = typeof scopes?.[Symbol.iterator] === 'function' ? scopes[Symbol.iterator]() : null;
  const isText = iterator?.[Symbol.toStringTag] === 'String Iterator';
  if (iterator === null || isText) {
    const got = isText ? 'a lone string' : scopes === null ? 'null' : typeof scopes;
    throw invalidArgument(caller, 'scope set', `expected an iterable of scopes, got ${got}`);
  }
  return { [Symbol.iterator]: () => iterator };
}

/**
 * Stops at the first value for which Rust will refuse the set, so that an endless iterable ends.
 * @param {Iterable<string>} scopes
 * @param {Caller} caller
 */
function collect(scopes, caller) {
  if (Array.isArray(scopes) && scopes.length > limits.scopes) {
    // It is refused for its length, whatever is in it.
    return new Array(limits.scopes + 1);
  }
  /** @type {Value[]} */
  const values = [];
  let characters = 0;
  for (const scope of requireIterable(scopes, caller)) {
    if (values.push(scope) > limits.scopes || typeof scope !== 'string' || !isRegular((characters += scope.length))) {
      break;
    }
  }
  return values;
}

/** The private key under which a method passes its name to the constructor. */
const CALLER = Symbol();

/** @type {(value: unknown) => value is ScopeSet} Unlike `instanceof`, this is not fooled by a prototype. */
let isScopeSet;

class ScopeSet {
  /**
   * The scopes, sorted and normalized, with a newline after each. This is a copy, because a caller's string
   * may be a slice of a large text, and would keep all of that alive.
   */
  #text;
  /** @type {string[] | undefined} The same as an array, once something has needed that. */
  #list;
  /** @type {ArrayBuffer} The same with an index, for Rust. */
  #table;
  #size;
  #characters;

  static {
    isScopeSet = value => typeof value === 'object' && value !== null && #table in value;
  }

  /**
   * @param {Iterable<string>} scopes
   * @param {{ [CALLER]: Caller }} [origin]
   */
  constructor(scopes, origin = undefined) {
    const caller = origin?.[CALLER] ?? REALM;
    const values = collect(scopes, caller);
    const [table, reply] = cross(packed.compileSet, values, caller);
    const normalized = pick(values, reply);
    this.#table = table;
    this.#size = normalized.length;
    normalized.push('');
    this.#text = normalized.join('\n');
    this.#characters = this.#text.length - this.#size;
  }

  get #scopes() {
    return (this.#list ??= this.#text.split('\n', this.#size));
  }

  /**
   * @param {Iterable<string>} other
   * @param {string} method
   */
  static #from(other, method) {
    return isScopeSet(other) ? other : new ScopeSet(other, { [CALLER]: methodCalled(`ScopeSet.${method}`) });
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
   * `null` unless the expression is one short ASCII scope, which needs no packing.
   * @param {ScopeExpression} expression
   */
  #checkBareScope(expression) {
    const isBare = typeof expression === 'string' && isRegular(expression.length + this.#characters);
    return isBare ? packed.satisfiesShortScope.call(REALM, this.#table, expression) : null;
  }

  /** @param {ScopeExpression} expression */
  satisfies(expression) {
    const satisfied = this.#checkBareScope(expression);
    if (satisfied !== null) {
      return satisfied;
    }
    const values = this.#flatten(expression);
    if (values === null) {
      return plain.satisfies.call(methodCalled('ScopeSet.satisfies'), this.#scopes, expression);
    }
    return cross(packed.satisfies, values);
  }

  /** @param {ScopeExpression} expression */
  satisfying(expression) {
    const satisfied = this.#checkBareScope(expression);
    if (satisfied !== null) {
      return satisfied ? [expression] : undefined;
    }
    const values = this.#flatten(expression);
    if (values === null) {
      return plain.satisfying.call(methodCalled('ScopeSet.satisfying'), this.#scopes, expression);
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
      return plain.missing.call(methodCalled('ScopeSet.missing'), this.#scopes, expression);
    }
    const reply = cross(packed.missing, values);
    return reply === null ? null : rebuild(values, reply);
  }

  /** @param {Iterable<string>} other */
  union(other) {
    return new ScopeSet(mergeScopeSets(this.#scopes, ScopeSet.#from(other, 'union').#scopes));
  }

  /** @param {Iterable<string>} other */
  intersection(other) {
    const that = ScopeSet.#from(other, 'intersection');
    // A scope that both have must count only once against the limits.
    return new ScopeSet(new Set([...this.#within(that), ...that.#within(this)]));
  }

  /** @param {Iterable<string>} other */
  diff(other) {
    const that = ScopeSet.#from(other, 'diff');
    return { gained: that.#beyond(this), lost: this.#beyond(that) };
  }

  /** @param {Iterable<string>} other */
  isSupersetOf(other) {
    return ScopeSet.#from(other, 'isSupersetOf').#beyond(this).length === 0;
  }

  /**
   * The scopes of this set that grant anything that the other does not.
   * @param {ScopeSet} other
   */
  #beyond(other) {
    return pick(this.#scopes, cross(packed.uncovered, [...this.#scopes, other.#table]));
  }

  /**
   * The rest of its scopes.
   * @param {ScopeSet} other
   */
  #within(other) {
    return drop([...this.#scopes], cross(packed.uncovered, [...this.#scopes, other.#table]));
  }

  get size() {
    return this.#size;
  }

  [Symbol.iterator]() {
    return this.#scopes.values();
  }

  toJSON() {
    return [...this.#scopes];
  }

  /** `node:assert` cannot see private fields, but each of its deep comparisons starts with this tag. */
  get [Symbol.toStringTag]() {
    return #text in this ? `ScopeSet ${JSON.stringify(this.#scopes)}` : 'ScopeSet';
  }

  /**
   * Node passes its `inspect`, but chai and others that call this hook do not.
   * @type {(depth?: number | null, options?: object, inspect?: typeof import('node:util').inspect) => string}
   */
  [Symbol.for('nodejs.util.inspect.custom')](depth, options, inspect) {
    if (typeof depth === 'number' && depth < 0) {
      return '[ScopeSet]';
    }
    const scopes = this.toJSON();
    return `ScopeSet(${scopes.length}) ${typeof inspect === 'function' ? inspect(scopes, options) : JSON.stringify(scopes)}`;
  }
}

/**
 * The scopes of a ScopeSet. Any other value is returned as it is.
 * @param {ScopeSet | readonly string[]} scopes
 */
const asArray = scopes => (isScopeSet(scopes) ? scopes.toJSON() : scopes);

module.exports = { ScopeSet, asArray };
