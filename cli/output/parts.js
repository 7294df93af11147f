'use strict';

// What the answers of several commands have.

/** @import { OpenRole } from '../deployment/strangers.js' */

const { print, printHeading, say } = require('./terminal.js');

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

module.exports = { holderName, openRoleName, printUnchecked };
