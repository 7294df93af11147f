'use strict';

/** @import { Report } from '../common/report.js' */
/** @import { Settings } from '../options/settings.js' */

const { compare } = require('../answers/diff/index.js');
const { openSides } = require('../deployment/sides.js');
const { requireSource } = require('../deployment/source.js');
const { readListing } = require('../input/files.js');
const { printDiff } = require('../output/diff.js');

/**
 * @param {Settings} settings
 * @param {Report} report
 */
async function ask({ operands, source, flags }, report) {
  const failOn = flags['fail-on'] ?? null;
  const limits = { scopes: flags['only-scopes'] || null, holders: flags['only-holders'] || null };
  const proposed = await readListing(operands.slice(-1), report);
  const old = await requireSource({ ...source, files: [...source.files, ...operands.slice(0, -1)] }, report);
  const comparison = { rolesOnly: source.rolesOnly, isGate: failOn !== null, isSupplied: source.rootUrl !== null };
  const { sides, compared, clientFailure } = await openSides(old, proposed, comparison, report);

  const { answer, fails, mayFailAClient, isAboutRoles } = compare(sides, limits, failOn);
  // A limit that no role is within can only be meant for clients.
  const needsClients = clientFailure !== null || (!compared.clients && !source.rolesOnly && !isAboutRoles);
  if (needsClients && mayFailAClient && !fails) {
    report.leaveOut(
      'roles outside --only-holders change, and an unlisted client within it may have one. --roles-only ignores clients',
      'yes',
    );
  }
  return { answer: { ...answer, compared }, isYes: !fails };
}

/** @typedef {Awaited<ReturnType<typeof ask>>['answer']} DiffAnswer */

module.exports = { ask, print: printDiff };
