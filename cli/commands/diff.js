'use strict';

/** @import { Settings } from '../options/settings.js' */

const { entriesAccepting } = require('../answers/diff/accepted.js');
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
  const { answer, fails, unaccepted } = compare(sides, { limits, failOn, accepted }, report);

  const isComplete = report.doubtsAbout(!fails).length === 0;
  const isUpdated = file !== null && willUpdate && isComplete;
  if (isUpdated) {
    addToAccepted(file, accepted, entriesAccepting(unaccepted));
  } else if (file !== null && !isComplete) {
    report.note(
      `--accepted needs all the roles of both sides, and a whole check of them${willUpdate ? ', so nothing was written' : ''}`,
    );
  }
  const gate = answer.gate && { ...answer.gate, failed: fails && !isUpdated };
  const forText = { ...answer.forText, acceptedFile: file, isComplete, isUpdated };
  return { answer: { ...answer, gate, forText }, isYes: !fails || isUpdated };
}

/** @typedef {Awaited<ReturnType<typeof ask>>['answer']} DiffAnswer */

module.exports = { ask, print: printDiff };
