'use strict';

/** @import { Settings } from '../options/settings.js' */

const { findMistakes } = require('../answers/lint/index.js');
const { aboutClients, clientsIn } = require('../deployment/clients.js');
const { requireSource } = require('../deployment/source.js');
const { printLint } = require('../output/lint.js');

/** @param {Settings} settings */
async function ask({ operands, source: settings, flags, report }) {
  const files = [...settings.files, ...operands];
  const source = await requireSource({ ...settings, files });
  const { entries, extent } = await source.list('roles');
  if (extent !== 'whole') {
    report.note(
      'the listing may not have all the roles, so unknown-role is skipped, and what a scope becomes through others, or a cycle, is not seen. --root-url would add them',
    );
  }
  const roles = [...(entries?.values() ?? [])];
  const listed = settings.rolesOnly ? null : await source.list('clients');
  // With files, the question is about those.
  report.leaveOut(files.length === 0 && listed !== null ? aboutClients(listed) : null, 'clients');
  const clients = clientsIn(listed);
  const findings = findMistakes(roles, clients ?? [], extent);
  const answer = { findings, roleCount: roles.length, clientCount: clients?.length ?? null };
  const isFound = findings.some(({ severity }) => flags.strict || severity === 'error');
  return {
    answer,
    json: findings,
    isYes: !isFound,
    isFound,
    needs: settings.rolesOnly ? ['roles'] : ['roles', 'clients'],
  };
}

/** @typedef {Awaited<ReturnType<typeof ask>>['answer']} LintAnswer */

module.exports = { ask, print: printLint };
