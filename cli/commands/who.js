'use strict';

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Settings } from '../options/settings.js' */

const { FOR_EVERY_PRIORITY, innerStarWarning } = require('../answers/inner-stars.js');
const { whyNeverMatches } = require('../answers/lint/never-matches.js');
const { answerWho } = require('../answers/who/index.js');
const { parseRequired, scopesIn } = require('../common/expression.js');
const { CommandError, quoted } = require('../common/messages.js');
const { isStarred, withoutStar } = require('../common/scopes.js');
const { everyClient, requireValidClient } = require('../deployment/clients.js');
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
async function ask({ operands: [operand], source, anonymousScopes, trust, flags, report }) {
  const required = parseRequired(operand);
  const prefix = flags.any ? prefixOf(required) : null;
  report.note(innerStarWarning(required, FOR_EVERY_PRIORITY.who));
  for (const scope of prefix === null ? scopesIn(required) : [`${prefix}*`]) {
    const problem = whyNeverMatches(scope);
    report.note(problem && `no request can need ${quoted(scope)}. ${problem}`);
  }
  const deployment = await openDeployment(await requireSource(source), trust);
  const clients = await everyClient(deployment.source, { rolesOnly: source.rolesOnly, overturns: 'no' });
  clients?.forEach(requireValidClient);
  const listed = [...deployment.roles.values(), ...(clients ?? [])];
  report.leaveOut(aboutReplacements(listed), 'no');

  const facts = { ...deployment, ...trust, boundHooks: deployment.source.hooks().bound, clients: clients ?? [] };
  const withChains = prefix === null || Boolean(flags.all);
  const found = answerWho({ required, prefix, withChains }, { ...facts, anonymousScopes }, report);
  const answer = {
    ...found,
    prefix: prefix === null ? null : `${prefix}*`,
    wholeWildcard: prefix === null && scopesIn(required).some(isStarred),
    clientsSearched: clients !== null,
  };
  return { answer, isYes: found.holders.length > 0 || found.everyone };
}

/** @typedef {Awaited<ReturnType<typeof ask>>['answer']} WhoAnswer */

module.exports = { ask, print: printWho };
