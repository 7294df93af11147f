'use strict';

// The types and documentation are in index.d.ts.

/** @import { Role } from '../index' */
/** @import { CompiledRoles } from './engine/types' */

const { sharedBuffer, wordsOf } = require('./crossing/packed');
const { engine } = require('./engine');

const { roles: rust } = engine.internal;

/** Brings a listing's bytes to the constructor, which no caller can do. */
class Json {
  #bytes;

  /** @param {unknown} json */
  constructor(json) {
    // A copy, since a Buffer is often part of a larger ArrayBuffer.
    this.#bytes = ArrayBuffer.isView(json)
      ? new Uint8Array(json.buffer, json.byteOffset, json.byteLength).slice().buffer
      : json;
  }

  /**
   * @param {any} roles
   * @returns {CompiledRoles}
   */
  static compile(roles) {
    return typeof roles === 'object' && roles !== null && #bytes in roles
      ? rust.fromJson.call(sharedBuffer, roles.#bytes)
      : rust.fromObjects.call(sharedBuffer, roles);
  }
}

class RoleResolver {
  #table;
  /** One string for each scope in the table, which every expansion reuses. */
  #known;

  /** @param {readonly Role[] | Json} roles */
  constructor(roles) {
    [this.#table, this.#known] = Json.compile(roles);
  }

  /** @param {string | Uint8Array} json */
  static fromJSON(json) {
    return new RoleResolver(new Json(json));
  }

  /** @param {readonly string[]} scopes */
  expand(scopes) {
    const answer = rust.expand.call(sharedBuffer, this.#table, scopes);
    const [words, others] = Array.isArray(answer) ? [wordsOf(answer[0]), answer[1]] : [wordsOf(answer), []];
    const known = this.#known;
    /** @type {string[]} */
    const expanded = new Array(words[0]);
    for (let i = 0; i < expanded.length; i++) {
      const number = words[i + 1];
      expanded[i] = number < known.length ? known[number] : others[number - known.length];
    }
    return expanded;
  }

  /**
   * @param {readonly string[]} scopes
   * @param {string} scope
   */
  explain(scopes, scope) {
    const chain = rust.explain.call(sharedBuffer, this.#table, scopes, scope);
    if (chain === null) {
      return null;
    }
    const steps = [];
    for (let i = 1; i < chain.length; i += 2) {
      steps.push({ roleId: chain[i], granted: chain[i + 1] });
    }
    return { held: chain[0], steps };
  }

  /** @param {string} scope */
  rolesGranting(scope) {
    return Array.from(rust.rolesGranting.call(sharedBuffer, this.#table, scope));
  }
}

module.exports = { RoleResolver };
