'use strict';

// Finds out which hooks in some files fire for every pull request. Nothing else of a hook is read. A deployment is not
// asked for its list, since it would send every hook whole.

/** @import { Report } from '../common/report.js' */
/** @import { Listing } from './listing.js' */

const fs = require('node:fs');
const path = require('node:path');
const { validScope } = require('../../index.js');
const { distinct } = require('../common/collections.js');
const { quoted, sourceName } = require('../common/messages.js');
const { decode, isFolder } = require('./disk.js');

const PULL_REQUESTS = 'exchange/taskcluster-github/v1/pull-request';

/** @typedef {{ id?: string, isBound?: boolean, source: string }} Hook it lacks what could not be read */

/**
 * @param {unknown} value
 * @param {string} source
 * @returns {Hook}
 */
function hookIn(value, source) {
  const { hookGroupId, hookId, bindings } = Object(value);
  if (!validScope(hookGroupId) || !validScope(hookId)) {
    return { source };
  }
  const exchanges = [bindings ?? []].flat().map(binding => binding?.exchange);
  const isRead = exchanges.every(exchange => typeof exchange === 'string');
  const isBound = exchanges.includes(PULL_REQUESTS) || (isRead ? false : undefined);
  return { id: `${hookGroupId}/${hookId}`, isBound, source };
}

/**
 * @param {string} source a file or a folder of a history repository
 * @returns {Hook[]}
 */
function hooksAt(source) {
  try {
    if (!isFolder(source)) {
      return [hookIn(JSON.parse(decode(fs.readFileSync(source), source)), source)];
    }
    const names = fs.readdirSync(source).filter(name => !/^\.|\.md$/i.test(name));
    return names.flatMap(name => hooksAt(path.join(source, name)));
  } catch {
    return [{ source }];
  }
}

/**
 * `isBound` is `undefined` where the listing does not tell. tc-admin's output replaces the hooks that it manages.
 * @param {Listing} listing
 * @param {Report} report
 */
function readBindings({ hookFolders, changes }, report) {
  const parts = [
    { hooks: hookFolders.flatMap(hooksAt), covers: () => hookFolders.length > 0 },
    ...changes.map(({ hooks, managed, source }) => ({
      hooks: hooks.map(hook => hookIn(hook, source)),
      covers: (/** @type {string} */ id) => managed.has(`Hook=${id}`),
    })),
  ];
  const all = parts.flatMap(({ hooks }) => hooks);
  for (const { id, source } of all.filter(hook => hook.isBound === undefined)) {
    const which = id === undefined ? 'a hook' : `the hook ${quoted(id)}`;
    report.leaveOut(`${which} in ${sourceName(source)} cannot be read, so a binding to pull requests is not seen`);
  }

  function isBound(/** @type {string} */ id) {
    const part = parts.findLast(({ hooks, covers }) => covers(id) || hooks.some(hook => hook.id === id));
    // A hook that seems to be absent may be one whose id cannot be read.
    const hook = part?.hooks.findLast(one => one.id === id) ?? part?.hooks.find(one => one.id === undefined);
    return part && (hook ? hook.isBound : false);
  }
  const bound = distinct(all.flatMap(hook => (hook.isBound && hook.id) || [])).filter(isBound);
  return { ids: all.flatMap(hook => hook.id ?? []), bound, isBound };
}

module.exports = { hookIn, readBindings };
