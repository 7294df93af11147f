'use strict';

// The types and documentation are in index.d.ts.

/** @import { Role, ScopeExpression } from '../index' */
/** @import { CompiledRoles, Value } from './engine/types' */

const { cross, pickFromBoth, wordsOf } = require('./crossing/packed.js');
const { isRegular, setLength } = require('./crossing/flatten.js');
const { REALM, invalidArgument, methodCalled } = require('./crossing/realm.js');
const { engine } = require('./engine/index.js');
const { ExpansionCache } = require('./expansion-cache.js');
const { asArray } = require('./scope-set.js');

const rust = engine.internal.roles;

const FROM_JSON = methodCalled('RoleResolver.fromJSON');
const EXPAND = methodCalled('RoleResolver.expand');
const EXPLAIN = methodCalled('RoleResolver.explain');
const ROLES_GRANTING = methodCalled('RoleResolver.rolesGranting');
const ROLES_GRANTING_ANY = methodCalled('RoleResolver.rolesGrantingAny');

/**
 * Of any realm.
 * @param {unknown} value
 * @returns {value is ArrayBuffer}
 */
const isArrayBuffer = value => Object.prototype.toString.call(value) === '[object ArrayBuffer]';

/** @param {ArrayBuffer | ArrayBufferView} json */
function viewOf(json) {
  try {
    return ArrayBuffer.isView(json)
      ? new Uint8Array(json.buffer, json.byteOffset, json.byteLength)
      : new Uint8Array(json);
  } catch {
    throw invalidArgument(FROM_JSON, 'JSON', 'the buffer is detached, or has shrunk');
  }
}

/**
 * A buffer with these bytes and no others. That takes a copy if they are part of a larger one, or if another thread
 * can change them. So one that is too large is refused first.
 * @param {Uint8Array} bytes
 */
function bufferWithinLimit(bytes) {
  rust.checkJsonSize.call(FROM_JSON, bytes.slice(0, 2).buffer, bytes.length);
  const { buffer } = bytes;
  return isArrayBuffer(buffer) && buffer.byteLength === bytes.length ? buffer : bytes.slice().buffer;
}

/**
 * Marks what `fromJSON` passes to the constructor. Only a constructor can set private fields, and a string must stay
 * an error for `new RoleResolver`. So the JSON comes in a wrapper that callers cannot make.
 */
class UnparsedRoles {
  #json;

  /** @param {unknown} json */
  constructor(json) {
    this.#json = isArrayBuffer(json) || ArrayBuffer.isView(json) ? bufferWithinLimit(viewOf(json)) : json;
  }

  /**
   * Compiles either kind of argument. Unlike `instanceof`, the test for a private field runs none of a proxy's code.
   * @param {any} roles
   * @returns {CompiledRoles}
   */
  static compile(roles) {
    return typeof roles === 'object' && roles !== null && #json in roles
      ? rust.fromJson.call(FROM_JSON, roles.#json)
      : rust.fromObjects.call(REALM, roles);
  }
}

const ASSUME = 'assume:';
const LETTER_A = 97;
const COLON = 58;

/**
 * False only for a scope that neither starts with `assume:` nor is a wildcard that covers that. For a longer scope it
 * looks only at the `a` and the colon, which rules out `queue:…` and `auth:…`. A wrong true does no harm.
 * @param {string} scope
 */
const mayTrigger = scope =>
  scope.length > ASSUME.length
    ? scope.charCodeAt(0) === LETTER_A && scope.charCodeAt(6) === COLON
    : scope === ASSUME || (scope.endsWith('*') && ASSUME.startsWith(scope.slice(0, -1)));

/**
 * Deals out the scopes that may trigger roles, and the rest. False if the set is irregular.
 * @param {readonly unknown[]} set
 * @param {string[]} triggers
 * @param {Value[]} rest
 */
function divide(set, triggers, rest) {
  const length = setLength(set);
  let characters = 0;
  for (let i = 0; i < length; i++) {
    const scope = set[i];
    if (typeof scope !== 'string' || !isRegular((characters += scope.length))) {
      return false;
    }
    (mayTrigger(scope) ? triggers : rest).push(scope);
  }
  return length >= 0;
}

const IDS_SHOWN = 3;

class RoleResolver {
  #table;
  /** One string for each scope in the table, which every expansion reuses. */
  #known;
  #cache = new ExpansionCache();
  /** @type {string | undefined} */
  #tag;

  /** @param {readonly Role[] | UnparsedRoles} roles */
  constructor(roles) {
    [this.#table, this.#known] = UnparsedRoles.compile(roles);
  }

  /** @param {string | Uint8Array} json */
  static fromJSON(json) {
    return new RoleResolver(new UnparsedRoles(json));
  }

  /** @param {Iterable<string>} held */
  expand(held) {
    const scopes = asArray(held, EXPAND);
    /** @type {string[]} */
    const triggers = [];
    /** @type {Value[]} */
    const rest = [];
    if (!divide(scopes, triggers, rest)) {
      return this.#expandAfresh(scopes).scopes;
    }
    let expansion = this.#cache.get(triggers);
    if (expansion === undefined) {
      this.#cache.set(triggers, (expansion = this.#expandAfresh(triggers)));
    }
    if (rest.length === 0) {
      return expansion.scopes.slice();
    }
    rest.push(expansion.table, this.#table);
    const words = wordsOf(cross(rust.unite, rest, EXPAND));
    return pickFromBoth(words, words[0], expansion.scopes, rest);
  }

  /** @param {readonly string[]} scopes */
  #expandAfresh(scopes) {
    const [table, others] = rust.expand.call(EXPAND, this.#table, scopes);
    // The table starts with the length in bytes of its numbers, and then them.
    const words = new Uint32Array(table);
    return { table, scopes: pickFromBoth(words, words[0] / 4, this.#known, others) };
  }

  /**
   * @param {Iterable<string>} scopes
   * @param {string} scope
   */
  explain(scopes, scope) {
    const chain = rust.explain.call(EXPLAIN, this.#table, asArray(scopes, EXPLAIN), scope);
    if (chain === null) {
      return null;
    }
    const steps = [];
    for (let i = 1; i < chain.length; i += 2) {
      steps.push({ roleId: chain[i], granted: chain[i + 1] });
    }
    return { held: chain[0], steps };
  }

  /** @param {ScopeExpression} expression */
  rolesGranting(expression) {
    return Array.from(rust.rolesGranting.call(ROLES_GRANTING, this.#table, expression));
  }

  /** @param {string} prefix */
  rolesGrantingAny(prefix) {
    return Array.from(rust.rolesGrantingAny.call(ROLES_GRANTING_ANY, this.#table, prefix));
  }

  /** The table has the roles already, so building pays nothing for this. */
  toJSON() {
    const listed = rust.listed.call(REALM, this.#table);
    return Array.from(listed, ([roleId, ...scopes]) => ({ roleId, scopes: [...new Set(scopes)].sort() }));
  }

  /** As for a ScopeSet, this is all that `node:assert` can see. */
  get [Symbol.toStringTag]() {
    return #tag in this ? (this.#tag ??= `RoleResolver ${JSON.stringify(this)}`) : 'RoleResolver';
  }

  [Symbol.for('nodejs.util.inspect.custom')]() {
    const ids = this.toJSON().map(({ roleId }) => JSON.stringify(roleId));
    const shown = ids.length > IDS_SHOWN ? [...ids.slice(0, IDS_SHOWN), '...'] : ids;
    return `RoleResolver(${ids.length}) [${shown.join(', ')}]`;
  }
}

module.exports = { RoleResolver };
