'use strict';

/** @import { Settings } from '../options/settings.js' */

const { CommandError } = require('../common/messages.js');
const { openHolder } = require('../deployment/holder.js');
const { NO_SOURCE } = require('../deployment/source.js');
const { print } = require('../output/terminal.js');

/** @param {Settings} settings */
async function ask(settings) {
  const { holder, deployment } = await openHolder(settings);
  if (deployment === null) {
    throw new CommandError(NO_SOURCE);
  }
  const answer = deployment.resolver.expand([...holder.scopes, ...settings.anonymousScopes]);
  return { answer, isYes: true, isFound: true, needs: ['roles'] };
}

module.exports = { ask, print: (/** @type {string[]} */ scopes) => scopes.forEach(scope => print(scope)) };
