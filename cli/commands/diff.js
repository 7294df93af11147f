'use strict';

/** @import { Report } from '../common/report.js' */
/** @import { Settings } from '../options/settings.js' */

const { compare } = require('../answers/diff/index.js');
const { openSides } = require('../deployment/sides.js');
const { requireSource } = require('../deployment/source.js');
const { readListing } = require('../input/files.js');
const { printDiff } = require('../output/diff.js');

/**
 * An empty prefix, as an unset variable gives, takes in everything.
 * @param {string[]} [prefixes]
 */
const limitOf = (prefixes = []) => (prefixes.includes('') ? [] : prefixes);

/**
 * @param {Settings} settings
 * @param {Report} report
 */
async function ask({ operands, source, trusted, flags }, report) {
  const limits = { scopes: limitOf(flags['only-scopes']), holders: limitOf(flags['only-holders']) };
  const proposed = await readListing(operands.slice(-1), report);
  const old = await requireSource({ ...source, files: [...source.files, ...operands.slice(0, -1)] }, report);
  const sides = await openSides(old, proposed, source.rolesOnly);
  const { answer, fails, gaps } = compare(sides, { limits, failOn: flags['fail-on'] ?? null, trusted });
  gaps.forEach(({ sentence, overturns }) => report.leaveOut(sentence, overturns));
  return { answer, isYes: !fails };
}

/** @typedef {Awaited<ReturnType<typeof ask>>['answer']} DiffAnswer */

module.exports = { ask, print: printDiff };
