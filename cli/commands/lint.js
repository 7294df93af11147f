'use strict';

/** @import { Command } from '../main.js' */

const { findMistakes } = require('../answers/mistakes.js');
const { quoted } = require('../error.js');
const { requireSource } = require('../input/source.js');
const { counted, note, print, printJson, printPair, say } = require('../output/terminal.js');

/** @type {Command} */
async function run(paths, options) {
  const source = await requireSource({ ...options, from: [...(options.from ?? []), ...paths] });
  const [roles, clients] = [await source.list('roles'), await source.list('clients')];
  const isPartial = source.isPartial('roles') || source.hasLoneRole;
  if (isPartial) {
    note('the listing does not have all the roles, so unknown-role is skipped, and a cycle through others is not seen');
  }
  const findings = findMistakes([...(roles?.values() ?? [])], [...(clients?.values() ?? [])], isPartial);
  const errors = findings.filter(({ severity }) => severity === 'error').length;

  if (options.json) {
    printJson(findings);
  } else {
    for (const { rule, severity, roleId, clientId, scope, message } of findings) {
      const holder = roleId === undefined ? `client ${clientId || '""'}` : `role ${roleId || '""'}`;
      printPair(`${severity} ${rule}:`, holder, severity === 'error' ? 'red' : 'yellow');
      if (scope !== null) {
        print(`  ${quoted(scope)}`);
      }
      say(`  ${message}`);
      print();
    }
    const checked = `${counted(roles?.size ?? 0, 'role')} and ${counted(clients?.size ?? 0, 'client')}`;
    print(`${counted(errors, 'error')} and ${counted(findings.length - errors, 'warning')} in ${checked}.`);
  }
  return (options.strict ? findings.length : errors) === 0;
}

module.exports = { run };
