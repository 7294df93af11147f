'use strict';

// Prints the findings of `lint`.

/** @import { LintAnswer } from '../commands/lint.js' */

const { counted, quoted, sourceName } = require('../common/messages.js');
const { holderName } = require('./parts.js');
const { print, printPair, say } = require('./terminal.js');

/** @param {LintAnswer} answer */
function printLint({ findings, roleCount, clientCount }) {
  for (const finding of findings) {
    const { rule, severity, scope, message, source } = finding;
    printPair(`${severity} ${rule}:`, holderName(finding), severity === 'error' ? 'red' : 'yellow');
    print(`  in ${sourceName(source)}`, 'dim');
    if (scope !== null) {
      print(`  ${quoted(scope)}`);
    }
    say(`  ${message}`);
    print();
  }
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  const found = `${counted(errors, 'error')} and ${counted(findings.length - errors, 'warning')}`;
  const clients = clientCount === null ? '. Clients were not checked' : ` and ${counted(clientCount, 'client')}`;
  print(`${found} in ${counted(roleCount, 'role')}${clients}.`);
}

module.exports = { printLint };
