'use strict';

// What the answers of several commands have.

/** @import { OpenRole } from '../roles/open-roles.js' */

const { print, printHeading, say } = require('./terminal.js');

const MATCHING = { every: 'every matching id', some: 'only some matching ids' };
const OPEN_PULL_REQUESTS =
  "This assumes that anyone can open a pull request, where no policy is given. Give each repository's with --policies FILE, or use --trust-pull-requests.";

/** @param {{ roleId?: string, clientId?: string }} holder */
const holderName = ({ roleId, clientId }) =>
  roleId === undefined ? `client ${clientId || '""'}` : `role ${roleId || '""'}`;

/** @param {OpenRole} openRole */
const openRoleName = ({ roleId, onlyAs }) => `role ${roleId}${onlyAs === null ? '' : `, as ${onlyAs}`}`;

/** @param {string[]} unchecked */
function printUnchecked(unchecked) {
  if (unchecked.length > 0) {
    printHeading('Not checked:', 'yellow');
  }
  for (const sentence of unchecked) {
    const [first, ...commands] = sentence.split('\n');
    say(`  ${first}`, undefined, '    ');
    commands.forEach(line => print(`    ${line}`));
  }
}

module.exports = { MATCHING, OPEN_PULL_REQUESTS, holderName, openRoleName, printUnchecked };
