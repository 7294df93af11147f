'use strict';

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Found } from '../answers/holders.js' */
/** @import { Command } from '../main.js' */

const { findHolders, grantFinder, overlapping, satisfying } = require('../answers/holders.js');
const { everyonesScopes } = require('../deployment/holder.js');
const { openDeployment } = require('../deployment/index.js');
const { isStarred, showMadeUp, withoutStar } = require('../deployment/starred.js');
const { CommandError } = require('../error.js');
const { scopesIn } = require('../expression.js');
const { parseRequired } = require('../input/required.js');
const { requireSource } = require('../input/source.js');
const { printHolders } = require('../output/holders.js');
const { note, printJson, say } = require('../output/terminal.js');

/** @param {ScopeExpression} required */
function prefixOf(required) {
  if (typeof required !== 'string') {
    throw new CommandError("--any takes one prefix, such as 'secrets:get:project/app/*', and no expression");
  }
  return withoutStar(required);
}

/**
 * @param {Found[]} holders
 * @param {boolean} withScopes
 */
function toJson(holders, withScopes) {
  const idsOf = (/** @type {(holder: Found) => boolean} */ test) => holders.filter(test).map(({ id }) => id);
  return {
    roles: idsOf(({ noun }) => noun === 'role'),
    clients: idsOf(({ noun }) => noun === 'client'),
    inPart: idsOf(({ isInPart }) => isInPart),
    ...(withScopes && {
      holdings: holders.map(({ noun, id, scopes, match }) => ({
        [`${noun}Id`]: id,
        scopes,
        ...(match && { everyMatch: match.scopes.map(showMadeUp) }),
      })),
    }),
  };
}

/** @type {Command} */
async function run([operand], options) {
  const required = parseRequired(operand);
  const prefix = options.any ? prefixOf(required) : null;
  const deployment = await openDeployment(await requireSource(options));
  const everyones = everyonesScopes(options);
  const question =
    prefix === null ? satisfying(required, deployment, everyones) : overlapping(prefix, deployment, everyones);
  const clients = await deployment.clients();
  if (clients === null) {
    note('the listing has no clients, so only roles were searched');
  }
  const holders = findHolders(question, deployment.resolver, [...(clients?.values() ?? [])], everyones);

  const isWholeWildcard = prefix === null && scopesIn(required).some(isStarred);
  if (isWholeWildcard) {
    (options.json ? note : say)('These hold the whole wildcard. For holders of any part of it, use --any.');
  }
  if (options.json) {
    printJson(toJson(holders, prefix !== null));
  } else {
    if (prefix !== null) {
      say(`These hold something under ${prefix}*`);
    }
    if (question.isEveryones) {
      say(`Everyone has ${prefix === null ? 'this' : 'some of it'}, even without credentials.`, 'yellow');
    }
    const grantsOf = grantFinder(deployment, prefix === null);
    printHolders(holders, grantsOf, { all: options.all, hasClients: clients !== null });
  }
  return holders.length > 0 || question.isEveryones;
}

module.exports = { run };
