'use strict';

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Topic } from '../common/report.js' */
/** @import { Settings } from '../options/settings.js' */

const { FOR_EVERY_PRIORITY, innerStarWarning } = require('../answers/inner-stars.js');
const { whyNeverMatches } = require('../answers/lint/never-matches.js');
const { answerWho } = require('../answers/who/index.js');
const { parseRequired, scopesIn } = require('../common/expression.js');
const { CommandError, quoted } = require('../common/messages.js');
const { isStarred, withoutStar } = require('../common/scopes.js');
const { aboutClients, clientsIn, requireValidClient } = require('../deployment/clients.js');
const { aboutReplacements, openDeployment } = require('../deployment/index.js');
const { requireSource } = require('../deployment/source.js');
const { printWho } = require('../output/who.js');

/** @param {ScopeExpression} required */
function prefixOf(required) {
  if (typeof required !== 'string') {
    throw new CommandError("--any takes one prefix, such as 'secrets:get:project/app/*', and no expression");
  }
  return withoutStar(required);
}

/** @param {Settings} settings */
async function ask(settings) {
  const { operands, source, trust, flags, report } = settings;
  const required = parseRequired(operands[0]);
  const prefix = flags.any ? prefixOf(required) : null;
  report.note(innerStarWarning(required, FOR_EVERY_PRIORITY.who));
  for (const scope of prefix === null ? scopesIn(required) : [`${prefix}*`]) {
    const problem = whyNeverMatches(scope);
    report.note(problem && `no request can need ${quoted(scope)}. ${problem}`);
  }
  const deployment = await openDeployment(await requireSource(source), trust);
  const listed = source.rolesOnly ? null : await deployment.source.list('clients');
  const clients = clientsIn(listed);
  clients?.forEach(requireValidClient);
  report.leaveOut(listed && aboutClients(listed), 'clients');
  report.leaveOut(aboutReplacements([...deployment.roles.values(), ...(clients ?? [])]), 'roles');

  const found = await answerWho({ required, prefix, clients: clients ?? [] }, deployment, settings);
  const answer = {
    ...found,
    prefix: prefix === null ? null : `${prefix}*`,
    wholeWildcard: prefix === null && scopesIn(required).some(isStarred),
    clientsSearched: clients !== null,
  };
  const isYes = found.everyone || found.holders.length + found.others.length + found.otherStrangers.length > 0;
  /** @type {Topic[]} */
  const needs = source.rolesOnly ? ['roles', 'hooks'] : ['roles', 'hooks', 'clients'];
  return { answer, isYes, isFound: isYes, needs };
}

/** @typedef {Awaited<ReturnType<typeof ask>>['answer']} WhoAnswer */

module.exports = { ask, print: printWho };
