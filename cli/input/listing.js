'use strict';

// Roles and clients, gathered from JSON of every shape that they come in.

const { CommandError, quoted } = require('../error.js');
const { note } = require('../output/terminal.js');
const { managedTest } = require('./managed.js');

/**
 * A role or a client.
 * @typedef {object} Entry
 * @property {string} id
 * @property {string[]} scopes as listed, so not yet known to be valid
 * @property {string} source
 * @property {boolean} [disabled]
 * @property {string} [expires]
 * @property {string} [description]
 * @property {boolean} [isFromTcAdmin]
 * @property {boolean} [isRevived] whether it had expired until tc-admin changed it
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

/** @param {Entry} client */
const hasExpired = ({ expires }) => Date.parse(expires ?? '') < Date.now();

/**
 * An entry once tc-admin has applied it. A client that it changes no longer expires, but stays disabled if it was.
 * @param {Entry} given
 * @param {Entry} [old]
 * @returns {Entry}
 */
function applied(given, old) {
  const entry = { ...given, disabled: old?.disabled, isFromTcAdmin: true };
  const descriptions = [old?.description, given.description].filter(text => text !== undefined);
  const isChanged = old === undefined || !haveSameScopes(old, given) || new Set(descriptions).size > 1;
  return isChanged ? { ...entry, isRevived: old && hasExpired(old) } : { ...entry, expires: old.expires };
}

class Listing {
  /** @type {Map<string, Entry> | null} `null` if nothing lists this kind, not even as empty. */
  roles = null;
  /** @type {Map<string, Entry> | null} */
  clients = null;
  /** @type {{ resources: Listing, isManaged: (id: string) => boolean, source: string }[]} tc-admin's outputs. */
  changes = [];
  /** Whether roles came as a list, which is taken to be all of them. */
  hasRoleList = false;
  /** @type {{ kind: Kind, source: string, token: unknown }[]} The API's replies. The last page has no token. */
  #pages = [];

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
        throw new CommandError(`${source}: item ${known.indexOf(false)} has neither a roleId nor a clientId`);
      }
      return !known.includes(false);
    }
    const single = KINDS.find(kind => value?.[NAMES[kind].key] !== undefined);
    const lists = KINDS.filter(kind => Array.isArray(value?.[kind]));
    if (single) {
      this.#addAll(single, [value], source);
    } else if (lists.length > 0) {
      for (const kind of lists) {
        this.#addAll(kind, value[kind], source);
        this.#pages.push({ kind, source, token: value.continuationToken });
      }
      this.hasRoleList ||= lists.includes('roles');
    } else if (Array.isArray(value?.resources)) {
      this.#addChange(value, source);
    } else {
      return false;
    }
    return true;
  }

  /** Call it when all the files are in. */
  requireLastPages() {
    for (const kind of KINDS) {
      const pages = this.#pages.filter(page => page.kind === kind);
      const tokens = new Set(pages.map(({ token }) => token).filter(Boolean));
      if (tokens.size > 0 && pages.every(({ token }) => token)) {
        throw new CommandError(
          `the last page of ${kind} is missing: ${pages[pages.length - 1].source} has a continuationToken, and no page is without one. Give every page, or use --root-url.`,
        );
      }
      if (tokens.size > 0) {
        note(`taking ${tokens.size + 1} pages as all the ${kind}; pages do not show whether an earlier one is missing`);
      }
    }
  }

  /**
   * @param {{ resources: any[], managed: unknown }} output
   * @param {string} source
   */
  #addChange({ resources: all, managed }, source) {
    const unknown = all.findIndex(item => typeof item?.kind !== 'string');
    if (unknown >= 0) {
      throw new CommandError(`${source}: resource ${unknown} has no kind`);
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
      const { [key]: id, scopes, disabled, expires, description } = Object(item);
      if (typeof id !== 'string') {
        throw new CommandError(`${source}: ${noun} ${index} has no ${key}`);
      }
      if (!Array.isArray(scopes)) {
        throw new CommandError(`${source}: the ${noun} ${quoted(id)} has no array of scopes`);
      }
      const [entry, earlier] = [{ id, scopes, source, disabled, expires, description }, entries.get(id)];
      if (earlier && !haveSameScopes(earlier, entry)) {
        throw new CommandError(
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
          entries.set(entry.id, applied(entry, before?.get(entry.id)));
        } else {
          note(`ignoring the ${NAMES[kind].noun} ${quoted(entry.id)}, which ${source} lists but does not manage`);
        }
      }
    }
    return entries;
  }
}

module.exports = { KINDS, Listing, hasExpired };
