'use strict';

/** @import { Topic } from '../common/report.js' */
/** @import { Settings } from '../options/settings.js' */

const { compare } = require('../answers/diff/index.js');
const { CommandError, UsageError, sourceName } = require('../common/messages.js');
const { openSides } = require('../deployment/sides.js');
const { requireSource } = require('../deployment/source.js');
const { addToAccepted, readAccepted } = require('../input/accepted.js');
const { realPathOf } = require('../input/disk.js');
const { readListing } = require('../input/files.js');
const { printDiff } = require('../output/diff.js');

/**
 * An empty prefix, as an unset variable gives, takes in everything.
 * @param {string[]} [prefixes]
 */
const limitOf = (prefixes = []) => (prefixes.includes('') ? [] : prefixes);

/** @param {Settings['flags']} flags */
function acceptanceOf({ accepted: file, 'update-accepted': willUpdate = false, 'fail-on': failOn }) {
  if (file === undefined && willUpdate) {
    throw new UsageError('--update-accepted needs --accepted FILE.');
  }
  if (file !== undefined && failOn !== 'strangers') {
    throw new UsageError('--accepted works only with --fail-on strangers.');
  }
  return { file: file ?? null, willUpdate };
}

/** @param {Settings} settings */
async function ask(settings) {
  const { operands, source, flags, report } = settings;
  const { file, willUpdate } = acceptanceOf(flags);
  const accepted = file === null ? [] : await readAccepted(file, willUpdate, report);
  const limits = { scopes: limitOf(flags['only-scopes']), holders: limitOf(flags['only-holders']) };
  const proposed = await readListing(operands.slice(-1), report);
  const old = await requireSource({ ...source, files: [...source.files, ...operands.slice(0, -1)] });
  // It has the shape of a complete listing, so it would add roles and delete others.
  if (
    file !== null &&
    file !== '-' &&
    [...old.listing.files, ...proposed.files].map(realPathOf).includes(realPathOf(file))
  ) {
    throw new CommandError(`${sourceName(file)} would be read as roles too. Keep it apart from the listings.`);
  }
  const sides = await openSides(old, proposed, settings);
  const failOn = flags['fail-on'] ?? null;
  const { answer, fails, additions } = await compare(sides, { limits, failOn, accepted, willUpdate }, settings);

  const applies = {
    roles: true,
    hooks: true,
    gate: failOn !== null,
    clients: failOn !== 'strangers' && !source.rolesOnly,
  };
  const needs = /** @type {Topic[]} */ (
    Object.entries(applies).flatMap(([topic, isNeeded]) => (isNeeded ? topic : []))
  );
  const isUpdated = file !== null && willUpdate && report.unchecked(needs).length === 0;
  if (isUpdated) {
    addToAccepted(file, accepted, additions);
  } else if (willUpdate) {
    report.note('--update-accepted needs a whole comparison, so nothing was written');
  }
  const gate = failOn === null ? null : { failOn, failed: fails && !isUpdated };
  const isFound = fails && !willUpdate;
  return { answer: { ...answer, gate, acceptedFile: file, isUpdated }, isYes: !isFound, isFound, needs };
}

/** @typedef {Awaited<ReturnType<typeof ask>>['answer']} DiffAnswer */

module.exports = { ask, print: printDiff };
