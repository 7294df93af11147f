'use strict';

// The bindings of hooks, from files and from a deployment, and why those of a hook are not known.

/** @import { Listing } from '../input/listing.js' */
/** @import { Report } from '../common/report.js' */
/** @import { Api } from '../remote/api.js' */
/** @import { Thing } from '../roles/ability.js' */
/** @import { World } from '../roles/world.js' */
/** @import { Source } from './source.js' */

const { distinct, groupsOf, remembered } = require('../common/collections.js');
const { messageOf, someOf } = require('../common/messages.js');
const { ANY_TEXT, hasAnyText, withParameterSign } = require('../common/scopes.js');
const { readHookFolders } = require('../input/files.js');
const { groupOf } = require('../input/hooks.js');
const { HOOK_ROLE } = require('../roles/hooks.js');

const NOT_GIVEN = 'the hooks were not given';
const REQUESTS_AT_ONCE = 8;

/**
 * Hooks are large, so nothing is read until it is asked for, and a deployment is asked only for the groups of the
 * wanted hooks. An id may have ANY_TEXT in it.
 * @param {Listing} listing
 * @param {Api | null} api
 */
function hookReader(listing, api) {
  /** @type {Listing['hooks']} */
  const fetched = new Map();
  /** @type {Map<string, string>} Why a group could not be fetched. */
  const failures = new Map();

  /** @type {(group: string) => Promise<void>} */
  const fetchGroup = remembered(async group => {
    try {
      if (hasAnyText(group)) {
        const groups = ((await api?.hookGroups()) ?? []).filter(one => one.startsWith(group.split(ANY_TEXT)[0]));
        await fetchGroups(groups);
        groups.forEach(one => failures.has(one) && failures.set(group, String(failures.get(one))));
      } else {
        (await api?.hooks(group))?.forEach(hook => fetched.set(hook.id, hook));
      }
    } catch (error) {
      failures.set(group, messageOf(error));
    }
  });

  /** @param {string[]} groups */
  async function fetchGroups(groups) {
    for (let at = 0; at < groups.length; at += REQUESTS_AT_ONCE) {
      await Promise.all(groups.slice(at, at + REQUESTS_AT_ONCE).map(fetchGroup));
    }
  }

  return async (/** @type {string[]} */ wanted) => {
    await readHookFolders(listing);
    await fetchGroups(distinct(wanted.filter(id => !listing.tellsOfHook(id)).map(groupOf)));
    const entries = listing.laidOver('hooks', api && fetched) ?? fetched;

    /** Why a hook's bindings are not known; `null` if they are. A hook that seems absent may be one that was not read. */
    function gapOf(/** @type {string} */ id) {
      const whyAbsent = listing.tellsOfHook(id) ? null : api ? (failures.get(groupOf(id)) ?? null) : NOT_GIVEN;
      return entries.has(id) ? (entries.get(id)?.problem ?? null) : (listing.unreadHooks[0] ?? whyAbsent);
    }
    return { entries, bindings: [...entries.values()].flatMap(hook => hook.bindings ?? []), gapOf };
  };
}

/**
 * Says each reason once. Where a command has no --roles-only, the hooks bear only on its advice, so that is a note.
 * @param {{ hook: string, gap: string | null }[]} hooks those that could matter
 * @param {Report} report
 * @param {{ rolesOnly: boolean }} [settings]
 */
function reportUnknownHooks(hooks, report, settings) {
  for (const group of groupsOf(hooks, ({ gap }) => gap)) {
    const [{ gap }] = group;
    const names = someOf(distinct(group.map(({ hook }) => withParameterSign(hook))));
    const sentence = `whether a binding lets strangers reach the hook ${names} is not known: ${gap}`;
    if (settings === undefined || (gap === NOT_GIVEN && settings.rolesOnly)) {
      report.note(sentence);
    } else {
      const advice = gap === NOT_GIVEN ? '. Add them with --from or --root-url, or give --roles-only' : '';
      report.leaveOut(sentence + advice, 'hooks');
    }
  }
}

/**
 * The bindings of at least those hooks that can do a thing. It reports the ones that cannot be known.
 * @param {Thing} thing
 * @param {World} world
 * @param {Source} source
 * @param {{ rolesOnly: boolean }} [settings]
 */
async function bindingsFor(thing, world, source, settings) {
  const canDoIt = (/** @type {string} */ hook) => world.hookFinder(thing)(HOOK_ROLE + hook) !== null;
  const wanted = world.kinds.hookIds.filter(canDoIt);
  if (wanted.length === 0) {
    return [];
  }
  const { entries, bindings, gapOf } = await source.hooks(wanted);
  const unknown = distinct([...wanted, ...entries.keys()]).filter(hook => gapOf(hook) !== null && canDoIt(hook));
  reportUnknownHooks(
    unknown.map(hook => ({ hook, gap: gapOf(hook) })),
    source.report,
    settings,
  );
  return bindings;
}

module.exports = { NOT_GIVEN, bindingsFor, hookReader, reportUnknownHooks };
