'use strict';

// Roles and clients, gathered from JSON of every shape that they come in.

const { Trouble, note, quoted } = require('../output.js');
const { managedTest } = require('./managed.js');

/**
 * A role or a client.
 * @typedef {object} Entry
 * @property {string} id
 * @property {string[]} scopes as listed, so not yet known to be valid
 * @property {string} source
 * @property {boolean} [disabled]
 * @property {string} [expires]
 */

/** @typedef {'roles' | 'clients'} Kind */

const KINDS = /** @type {const} */ (['roles', 'clients']);
const NAMES = /** @type {const} */ ({
  roles: { noun: 'role', key: 'roleId', resource: 'Role' },
  clients: { noun: 'client', key: 'clientId', resource: 'Client' },
});

/**
 * @param {Entry} a
 * @param {Entry} b
 */
const haveSameScopes = (a, b) => JSON.stringify(a.scopes.toSorted()) === JSON.stringify(b.scopes.toSorted());

class Listing {
  /** @type {Map<string, Entry> | null} `null` if nothing lists this kind, not even as empty. */
  roles = null;
  /** @type {Map<string, Entry> | null} */
  clients = null;
  /** @type {{ resources: Listing, isManaged: (id: string) => boolean, source: string }[]} tc-admin's outputs. */
  changes = [];
  /** Whether roles came as a list, which is taken to be all of them. */
  hasRoleList = false;

  /**
   * Takes in one JSON value. False if it has none of the shapes.
   * @param {any} value
   * @param {string} source for messages
   * @returns {boolean}
   */
  add(value, source) {
    if (Array.isArray(value)) {
      this.roles ??= value.length === 0 ? new Map() : null;
      this.hasRoleList ||= value.some(item => item?.roleId !== undefined);
      const known = value.map(item => !Array.isArray(item) && this.add(item, source));
      if (known.includes(true) && known.includes(false)) {
        throw new Trouble(`${source}: item ${known.indexOf(false)} has neither a roleId nor a clientId`);
      }
      return !known.includes(false);
    }
    if (value?.continuationToken) {
      throw new Trouble(
        `${source} is one page of a longer listing: it has a continuationToken. Fetch the other pages and join them, or use --root-url.`,
      );
    }
    const single = KINDS.find(kind => value?.[NAMES[kind].key] !== undefined);
    const lists = KINDS.filter(kind => Array.isArray(value?.[kind]));
    if (single) {
      this.#addAll(single, [value], source);
    } else if (lists.length > 0) {
      lists.forEach(kind => this.#addAll(kind, value[kind], source));
      this.hasRoleList ||= lists.includes('roles');
    } else if (Array.isArray(value?.resources)) {
      this.#addChange(value, source);
    } else {
      return false;
    }
    return true;
  }

  /**
   * @param {{ resources: any[], managed: unknown }} output
   * @param {string} source
   */
  #addChange({ resources: all, managed }, source) {
    const unknown = all.findIndex(item => typeof item?.kind !== 'string');
    if (unknown >= 0) {
      throw new Trouble(`${source}: resource ${unknown} has no kind`);
    }
    const resources = new Listing();
    for (const kind of KINDS) {
      const { key, resource } = NAMES[kind];
      for (const item of all.filter(item => item[key] !== undefined && item.kind !== resource)) {
        note(`ignoring ${quoted(item[key])} in ${source}, whose kind is ${quoted(item.kind)} and not "${resource}"`);
      }
      resources.#addAll(
        kind,
        all.filter(item => item.kind === resource),
        source,
      );
    }
    this.changes.push({ resources, isManaged: managedTest(managed, source), source });
  }

  /**
   * @param {Kind} kind
   * @param {any[]} items
   * @param {string} source
   */
  #addAll(kind, items, source) {
    const { noun, key } = NAMES[kind];
    const entries = (this[kind] ??= new Map());
    items.forEach((item, index) => {
      const { [key]: id, scopes, disabled, expires } = Object(item);
      if (typeof id !== 'string') {
        throw new Trouble(`${source}: ${noun} ${index} has no ${key}`);
      }
      if (!Array.isArray(scopes)) {
        throw new Trouble(`${source}: the ${noun} ${quoted(id)} has no array of scopes`);
      }
      const [entry, earlier] = [{ id, scopes, source, disabled, expires }, entries.get(id)];
      if (earlier && !haveSameScopes(earlier, entry)) {
        throw new Trouble(
          `the ${noun} ${quoted(id)} is listed twice with different scopes, in ${earlier.source} and ${source}`,
        );
      }
      entries.set(id, entry);
    });
  }

  /**
   * The entries of a kind once tc-admin's outputs have replaced what they manage; `null` if nothing lists it.
   * @param {Kind} kind
   * @param {Map<string, Entry> | null} [base] what to change, if this has only those outputs
   */
  resolved(kind, base = null) {
    let entries = this[kind] ?? base;
    for (const { resources, isManaged, source } of this.changes) {
      const [before, given] = [entries, [...(resources[kind]?.values() ?? [])]];
      const manages = (/** @type {string} */ id) => isManaged(`${NAMES[kind].resource}=${id}`);
      entries = new Map([...(before ?? [])].filter(([id]) => !manages(id)));
      for (const entry of given) {
        if (before === null || manages(entry.id)) {
          // tc-admin neither enables nor renews a client.
          entries.set(entry.id, { ...entry, ...before?.get(entry.id), scopes: entry.scopes, source });
        } else {
          note(`ignoring the ${NAMES[kind].noun} ${quoted(entry.id)}, which ${source} lists but does not manage`);
        }
      }
    }
    return entries;
  }
}

module.exports = { KINDS, Listing, NAMES, haveSameScopes };
