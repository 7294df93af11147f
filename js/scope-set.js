'use strict';

// The types and documentation are in index.d.ts.

/** @import { ScopeExpression } from '../index' */
/** @import { Caller } from './crossing/realm' */
/** @import { PackedFunction, Reply, Value } from './engine/types' */

const { engine } = require('./engine/index.js');
const { cross, pick, pickFromBoth, rebuild, wordsOf } = require('./crossing/packed.js');
const { REALM, invalidArgument, methodCalled } = require('./crossing/realm.js');
const { flattenExpression, isRegular } = require('./crossing/flatten.js');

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
  for (const scope of Array.isArray(scopes) ? Array.prototype.values.call(scopes) : requireIterable(scopes, caller)) {
    if (values.push(scope) > limits.scopes || typeof scope !== 'string' || !isRegular((characters += scope.length))) {
      break;
    }
  }
  return values;
}

const UNION = methodCalled('ScopeSet.union');
const INTERSECTION = methodCalled('ScopeSet.intersection');

/** The private keys under which a method gives the constructor its name, and scopes that Rust has normalized already. */
const CALLER = Symbol();
const NORMALIZED = Symbol();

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
  /** @type {ArrayBuffer | undefined} The same with an index, for Rust. A union or an intersection may never need one. */
  #compiled;
  #size;
  #characters;

  static {
    isScopeSet = value => typeof value === 'object' && value !== null && #text in value;
  }

  /**
   * @param {Iterable<string>} scopes
   * @param {{ [CALLER]?: Caller, [NORMALIZED]?: string[] }} [origin]
   */
  constructor(scopes, origin = undefined) {
    const normalized = origin?.[NORMALIZED] ?? this.#compile(scopes, origin?.[CALLER] ?? REALM);
    this.#size = normalized.length;
    normalized.push('');
    this.#text = normalized.join('\n');
    this.#characters = this.#text.length - this.#size;
  }

  /**
   * Makes the table, and gives the scopes that are in it.
   * @param {Iterable<string>} scopes
   * @param {Caller} caller
   */
  #compile(scopes, caller) {
    const values = collect(scopes, caller);
    const [table, reply] = cross(packed.compileSet, values, caller);
    this.#compiled = table;
    return pick(values, reply);
  }

  get #table() {
    return (this.#compiled ??= cross(packed.compileSet, this.#scopes)[0]);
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
    return this.#combine(packed.uniteWithSet, other, UNION);
  }

  /** @param {Iterable<string>} other */
  intersection(other) {
    return this.#combine(packed.intersectWithSet, other, INTERSECTION);
  }

  /**
   * One crossing checks the other scopes, and combines them with this set's table.
   * @param {PackedFunction<Reply>} operation
   * @param {Iterable<string>} other
   * @param {Caller} caller
   */
  #combine(operation, other, caller) {
    const values = isScopeSet(other) ? other.toJSON() : collect(other, caller);
    values.push(this.#table);
    const words = wordsOf(cross(operation, values, caller));
    const scopes = pickFromBoth(words, words[0], this.#scopes, values);
    const combined = new ScopeSet(scopes, { [NORMALIZED]: scopes });
    // Rust refuses a set that is over a limit when it makes the table.
    return combined.#size <= limits.scopes && isRegular(combined.#characters)
      ? combined
      : new ScopeSet(combined, { [CALLER]: caller });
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
 * The scopes of any iterable that `new ScopeSet` takes. An array is returned as it is.
 * @param {Iterable<string>} scopes
 * @param {Caller} caller
 */
function asArray(scopes, caller) {
  if (Array.isArray(scopes)) {
    return /** @type {string[]} */ (scopes);
  }
  return isScopeSet(scopes) ? scopes.toJSON() : /** @type {string[]} */ (collect(scopes, caller));
}

module.exports = { ScopeSet, asArray };
