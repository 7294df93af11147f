'use strict';

// Roles, clients and hooks, gathered from JSON of every shape that they come in.

/** @import { Report } from '../common/report.js' */
/** @import { Binding } from './hooks.js' */
/** @import { Managed } from './managed.js' */

const { distinct } = require('../common/collections.js');
const { CommandError, quoted, sourceName } = require('../common/messages.js');
const { groupOf, hookIn } = require('./hooks.js');
const { readManaged } = require('./managed.js');

/**
 * A role, a client or a hook.
 * @typedef {object} Entry
 * @property {string} id
 * @property {string[]} scopes as listed, so not yet known to be valid
 * @property {string} source a path or a URL
 * @property {boolean} [disabled]
 * @property {string} [expires]
 * @property {string} [description]
 * @property {boolean} [isFromTcAdmin]
 * @property {Binding[] | null} [bindings] of a hook
 * @property {string} [problem] why those are not known
 */

/** @typedef {'roles' | 'clients' | 'hooks'} Kind */
/** @typedef {Map<string, Entry>} Entries */

/**
 * How much of a deployment's roles, or of its clients, a listing has.
 *
 *   whole     a list, a history repository, or tc-admin's output if that manages them all
 *   singles   files of one role or client each. However many there are, nothing says that they are all
 *   part      only what tc-admin manages, or none
 *
 * @typedef {'whole' | 'singles' | 'part'} Extent
 */

const KINDS = /** @type {const} */ (['roles', 'clients', 'hooks']);
const NAMES = /** @type {const} */ ({
  roles: { noun: 'role', key: 'roleId', resource: 'Role' },
  clients: { noun: 'client', key: 'clientId', resource: 'Client' },
  hooks: { noun: 'hook', key: 'hookId', resource: 'Hook' },
});

/** When a client expires once tc-admin has created or changed it. */
const TC_ADMIN_EXPIRY = '3000-01-01T00:00:00.000Z';

/**
 * @param {Entry} a
 * @param {Entry} b
 */
const listSameScopes = (a, b) => JSON.stringify(a.scopes.toSorted()) === JSON.stringify(b.scopes.toSorted());

/**
 * An entry once tc-admin has applied it. A client that it changes no longer expires, but stays disabled if it was.
 * @param {Entry} given
 * @param {Entry} [old]
 * @returns {Entry}
 */
function applied(given, old) {
  const descriptions = [old?.description, given.description].filter(text => text !== undefined);
  const isChanged = old === undefined || !listSameScopes(old, given) || new Set(descriptions).size > 1;
  return { ...given, disabled: old?.disabled, expires: isChanged ? TC_ADMIN_EXPIRY : old.expires, isFromTcAdmin: true };
}

class Listing {
  /** @type {Entries | null} `null` if nothing lists this kind, not even as empty. */
  roles = null;
  /** @type {Entries | null} */
  clients = null;
  /** @type {Entries | null} */
  hooks = null;
  /** @type {{ resources: Listing, managed: Managed, source: string }[]} tc-admin's outputs. */
  changes = [];
  /** @type {(string | null)[]} For each history repository, its folder of hooks if it has one. Those are read on demand. */
  hookFolders = [];
  /** @type {string[]} What is wrong with each hook whose id could not be read. */
  unreadHooks = [];
  /** @type {string[]} The paths that were read. */
  files = [];
  /** @type {Set<string>} The groups of hooks that came as the API's reply, which has one. */
  #hookGroups = new Set();
  /** @type {Set<Kind>} The kinds that came as a list or a history repository, which is taken to be all of them. */
  #wholeKinds = new Set();
  /** @type {{ kind: Kind, source: string, token: unknown }[]} The API's replies. The last page has no token. */
  #pages = [];

  /** @param {Report} report */
  constructor(report) {
    this.report = report;
  }

  /**
   * Takes in one JSON value. False if it has none of the shapes.
   * @param {any} value
   * @param {string} source
   * @param {boolean} [isOneOfAll] true inside an array or a history repository, which is taken to have them all
   * @returns {boolean}
   */
  add(value, source, isOneOfAll = false) {
    if (Array.isArray(value)) {
      return this.#addArray(value, source);
    }
    const single = KINDS.find(kind => value?.[NAMES[kind].key] !== undefined);
    const lists = KINDS.filter(kind => Array.isArray(value?.[kind]));
    const groups =
      String(lists) === 'hooks' ? distinct(value.hooks.map((/** @type {any} */ hook) => hook?.hookGroupId)) : [];
    if (single) {
      this.#addEntries(single, [value], source);
      if (isOneOfAll) {
        this.#wholeKinds.add(single);
      }
    } else if (groups.length === 1) {
      this.#addEntries('hooks', value.hooks, source);
      this.#hookGroups.add(groups[0]);
    } else if (lists.length > 0) {
      for (const kind of lists) {
        this.#addEntries(kind, value[kind], source);
        this.#pages.push({ kind, source, token: value.continuationToken });
        this.#wholeKinds.add(kind);
      }
    } else if (Array.isArray(value?.resources)) {
      this.#addChange(value, source);
    } else {
      return false;
    }
    return true;
  }

  /** Call it when all the files are in. */
  checkPages() {
    for (const kind of KINDS) {
      const pages = this.#pages.filter(page => page.kind === kind);
      const tokens = new Set(pages.map(({ token }) => token).filter(Boolean));
      if (tokens.size > 0 && pages.every(({ token }) => token)) {
        throw new CommandError(
          `the last page of ${kind} is missing: ${sourceName(pages[pages.length - 1].source)} has a continuationToken, and no page is without one. Give every page, or use --root-url.`,
        );
      }
      if (tokens.size > 0) {
        const sentence = `pages of ${kind} do not show whether an earlier one is missing. If none is, join them in one array`;
        this.report.leaveOut(sentence, kind);
      }
    }
  }

  /**
   * @param {Kind} kind
   * @returns {Extent}
   */
  extentOf(kind) {
    if (this.#wholeKinds.has(kind) || this.changes.some(({ managed }) => managed.managesAll(NAMES[kind].resource))) {
      return 'whole';
    }
    return this[kind] === null ? 'part' : 'singles';
  }

  /**
   * Whether it says that there is such a hook, or that there is none.
   * @param {string} id
   */
  tellsOfHook(id) {
    const isIn = (/** @type {Listing['changes'][number]} */ { resources, managed }) =>
      resources.hooks?.has(id) || managed.has(`Hook=${id}`);
    return (
      this.#wholeKinds.has('hooks') ||
      this.#hookGroups.has(groupOf(id)) ||
      this.hooks?.has(id) ||
      this.changes.some(isIn)
    );
  }

  /**
   * Whether it lists or manages any entry of a kind.
   * @param {Kind} kind
   */
  touches(kind) {
    const isIn = (/** @type {Listing['changes'][number]} */ { resources, managed }) =>
      Boolean(resources[kind]?.size) || managed.mayHaveSome(NAMES[kind].resource);
    return this[kind] !== null || this.changes.some(isIn);
  }

  /**
   * The entries of a kind, laid over some others, once tc-admin's outputs have replaced what they manage.
   * `null` if nothing lists the kind.
   * @param {Kind} kind
   * @param {Entries | null} base
   */
  laidOver(kind, base) {
    const own = this[kind];
    let entries = own && base ? new Map([...base, ...own]) : (own ?? base);
    for (const { resources, managed, source } of this.changes) {
      const before = entries;
      const isManaged = (/** @type {string} */ id) => managed.has(`${NAMES[kind].resource}=${id}`);
      entries = new Map([...(before ?? [])].filter(([id]) => !isManaged(id)));
      for (const entry of resources[kind]?.values() ?? []) {
        if (before === null || isManaged(entry.id)) {
          entries.set(entry.id, applied(entry, before?.get(entry.id)));
        } else {
          const name = `${NAMES[kind].noun} ${quoted(entry.id)}`;
          this.report.leaveOut(`ignoring the ${name}, which ${sourceName(source)} lists but does not manage`, kind);
        }
      }
    }
    return entries;
  }

  /**
   * @param {unknown[]} items
   * @param {string} source
   */
  #addArray(items, source) {
    if (items.length === 0) {
      this.roles ??= new Map();
      this.#wholeKinds.add('roles');
    }
    const known = items.map(item => !Array.isArray(item) && this.add(item, source, true));
    if (known.includes(true) && known.includes(false)) {
      throw new CommandError(
        `${sourceName(source)}: item ${known.indexOf(false)} has neither a roleId, a clientId nor a hookId`,
      );
    }
    return !known.includes(false);
  }

  /**
   * @param {{ resources: any[], managed: unknown }} output
   * @param {string} source
   */
  #addChange({ resources: all, managed }, source) {
    const name = sourceName(source);
    const unknown = all.findIndex(item => typeof item?.kind !== 'string');
    if (unknown >= 0) {
      throw new CommandError(`${name}: resource ${unknown} has no kind`);
    }
    const resources = new Listing(this.report);
    for (const kind of KINDS) {
      const { key, resource } = NAMES[kind];
      for (const item of all.filter(item => item[key] !== undefined && item.kind !== resource)) {
        const sentence = `ignoring ${quoted(item[key])} in ${name}, whose kind is ${quoted(item.kind)} and not "${resource}"`;
        this.report.leaveOut(sentence, kind);
      }
      const items = all.filter(item => item.kind === resource);
      resources.#addEntries(kind, items, source);
    }
    this.unreadHooks = this.unreadHooks.concat(resources.unreadHooks);
    this.changes.push({ resources, managed: readManaged(managed, name), source });
  }

  /**
   * @param {Kind} kind
   * @param {any[]} items
   * @param {string} source
   */
  #addEntries(kind, items, source) {
    const { noun, key } = NAMES[kind];
    const entries = (this[kind] ??= new Map());
    items.forEach((item, index) => {
      if (kind === 'hooks') {
        return this.#addHook(item, source, entries);
      }
      const { [key]: id, scopes, disabled, expires, description } = Object(item);
      if (typeof id !== 'string') {
        throw new CommandError(`${sourceName(source)}: ${noun} ${index} has no ${key}`);
      }
      if (!Array.isArray(scopes)) {
        throw new CommandError(`${sourceName(source)}: the ${noun} ${quoted(id)} has no array of scopes`);
      }
      const entry = { id, scopes, source, disabled, expires, description };
      const earlier = entries.get(id);
      if (earlier && !listSameScopes(earlier, entry)) {
        throw new CommandError(
          `the ${noun} ${quoted(id)} is listed twice with different scopes, in ${sourceName(earlier.source)} and ${sourceName(source)}`,
        );
      }
      entries.set(id, entry);
    });
  }

  /**
   * Most questions do not depend on a hook, so a damaged one is no error until one does.
   * @param {unknown} item
   * @param {string} source
   * @param {Entries} entries
   */
  #addHook(item, source, entries) {
    const hook = hookIn(item);
    if (hook === null) {
      this.unreadHooks.push(`a hook in ${sourceName(source)} has no valid hookGroupId and hookId`);
      return;
    }
    const earlier = entries.get(hook.id);
    const namesOf = (/** @type {Pick<Entry, 'bindings'>} */ { bindings }) =>
      String(bindings?.map(one => one.name).sort());
    const problem =
      hook.bindings === null
        ? `the bindings of ${quoted(hook.id)} in ${sourceName(source)} cannot be read`
        : earlier && namesOf(earlier) !== namesOf(hook)
          ? `${quoted(hook.id)} is listed twice with different bindings, in ${sourceName(earlier.source)} and ${sourceName(source)}`
          : undefined;
    entries.set(hook.id, { ...hook, ...(problem && { bindings: null, problem }), scopes: [], source });
  }
}

module.exports = { Listing };
