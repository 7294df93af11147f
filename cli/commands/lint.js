'use strict';

/** @import { Settings } from '../options/settings.js' */

const { findMistakes } = require('../answers/lint/index.js');
const { everyClient } = require('../deployment/clients.js');
const { requireSource } = require('../deployment/source.js');
const { printLint } = require('../output/lint.js');

/** @param {Settings} settings */
async function ask({ operands, source: sourceSettings, flags, report }) {
  const source = await requireSource({ ...sourceSettings, files: [...sourceSettings.files, ...operands] });
  const { entries, extent } = await source.list('roles');
  if (extent !== 'whole') {
    report.leaveOut(
      'the listing may not have all the roles, so unknown-role is skipped, and what a scope becomes through others, or a cycle, is not seen. --root-url would add them',
    );
  }
  const roles = [...(entries?.values() ?? [])];
  const clients = await everyClient(source, { rolesOnly: sourceSettings.rolesOnly, overturns: 'any' });
  const findings = findMistakes(roles, clients ?? [], extent);
  const answer = { findings, roleCount: roles.length, clientCount: clients?.length ?? null };
  return { answer, json: findings, isYes: !findings.some(({ severity }) => flags.strict || severity === 'error') };
}

/** @typedef {Awaited<ReturnType<typeof ask>>['answer']} LintAnswer */

module.exports = { ask, print: printLint };
