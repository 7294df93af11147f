'use strict';

// The types and documentation are in index.d.ts.

/** @import { Role } from '../index' */
/** @import { CompiledRoles } from './addon' */

const { sharedBuffer, wordsOf } = require('./crossing');
const { roles: native } = require('./load').internal;

/** Brings a listing's bytes to the constructor, which no caller can do. */
class Json {
  #bytes;

  /** @param {unknown} json */
  constructor(json) {
    const view = typeof json === 'string' ? Buffer.from(json) : json;
    // A copy, since a Buffer is often part of a larger ArrayBuffer.
    this.#bytes = ArrayBuffer.isView(view)
      ? new Uint8Array(view.buffer, view.byteOffset, view.byteLength).slice().buffer
      : view;
  }

  /**
   * @param {any} roles
   * @returns {CompiledRoles}
   */
  static compile(roles) {
    return typeof roles === 'object' && roles !== null && #bytes in roles
      ? native.fromJson(roles.#bytes)
      : native.fromObjects(roles);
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
    const answer = native.expand.call(sharedBuffer, this.#table, scopes);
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
    return native.explain(this.#table, [scopes, scope]);
  }

  /** @param {string} scope */
  rolesGranting(scope) {
    return native.rolesGranting(this.#table, scope);
  }
}

module.exports = { RoleResolver };
