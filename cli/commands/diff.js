'use strict';

/** @import { Change } from '../answers/changes.js' */
/** @import { Command } from '../main.js' */

const { findChanges, limitChanges } = require('../answers/changes.js');
const { requireValidClients, resolverFor } = require('../deployment/index.js');
const { showMadeUp } = require('../deployment/starred.js');
const { CommandError } = require('../error.js');
const { readListing } = require('../input/files.js');
const { KINDS } = require('../input/listing.js');
const { requireSource } = require('../input/source.js');
const { countHolders, printChanges } = require('../output/changes.js');
const { note, printJson, say } = require('../output/terminal.js');

/**
 * The entries of one kind before and after. A side that does not list the kind has the other side's.
 * @param {import('../input/listing.js').Kind} kind
 * @param {import('../input/source.js').Source} old
 * @param {import('../input/listing.js').Listing} proposed
 */
async function bothSides(kind, old, proposed) {
  const before = await old.list(kind);
  const after = proposed.resolved(kind, before);
  return {
    sides: [before ?? after ?? new Map(), after ?? new Map()],
    isUncompared: before === null && Boolean(after?.size),
    isListed: before !== null,
  };
}

/** @param {Change[]} changes */
function toJson(changes) {
  const ofKind = (/** @type {Change['kind']} */ wanted, /** @type {string} */ key) =>
    changes
      .filter(({ kind }) => kind === wanted)
      .map(({ id, gained, lost, isRevived }) => ({
        [key]: id,
        gained: gained.map(showMadeUp),
        lost: lost.map(showMadeUp),
        ...(isRevived && { revived: true }),
      }));
  return {
    roles: ofKind('roles', 'roleId'),
    clients: ofKind('clients', 'clientId'),
    matches: ofKind('matches', 'roleId'),
  };
}

/** @type {Command} */
async function run(operands, options) {
  const proposed = await readListing(operands.slice(-1));
  const old = await requireSource({ ...options, from: [...(options.from ?? []), ...operands.slice(0, -1)] });
  const listed = { roles: await bothSides('roles', old, proposed), clients: await bothSides('clients', old, proposed) };
  listed.clients.sides.forEach(requireValidClients);
  if (listed.roles.sides.every(side => side.size === 0)) {
    note('neither listing has roles, so nothing was expanded');
  }
  const all = findChanges(
    ['the old roles', 'the new roles'].map((subject, i) => ({
      roles: listed.roles.sides[i],
      clients: listed.clients.sides[i],
      resolver: resolverFor(listed.roles.sides[i], subject),
    })),
  );
  const prefixes = { scopes: options['only-scopes'], holders: options['only-holders'] };
  const shown = limitChanges(all, prefixes);
  const uncompared = KINDS.find(kind => listed[kind].isUncompared);

  if (options.json) {
    printJson(toJson(shown.changes));
  } else if (all.length > 0) {
    if (shown.changes.length > 0) {
      printChanges(shown, options.all);
    }
    const within = shown.changes.length > 0 ? countHolders(shown.changes) : 'none';
    say(
      `This changes ${countHolders(all)}${prefixes.scopes || prefixes.holders ? `; within the limits, ${within}` : ''}.`,
    );
  } else if (uncompared === undefined) {
    const nouns = [listed.roles.isListed && 'role', listed.clients.isListed && 'client'].filter(Boolean);
    say(`No ${nouns.join(' or ')} gains or loses anything.`);
  }
  if (uncompared !== undefined) {
    const problem = `the old listing has no ${uncompared}, so edits to ${uncompared} cannot be seen. Add them with --from.`;
    if (all.length === 0) {
      throw new CommandError(`nothing else changes, but ${problem}`);
    }
    note(problem);
  } else if (!listed.clients.isListed && all.length > 0) {
    note('the listings have no clients, so those that change with these roles are not shown');
  }
  return all.length === 0;
}

module.exports = { run };
