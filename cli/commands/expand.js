'use strict';

/** @import { Command } from '../main.js' */

const { holderFrom } = require('../deployment/holder.js');
const { openDeployment } = require('../deployment/index.js');
const { requireSource } = require('../input/source.js');
const { print, printJson } = require('../output/terminal.js');

/** @type {Command} */
async function run(_, options) {
  const deployment = await openDeployment(await requireSource(options));
  const expanded = deployment.resolver.expand((await holderFrom(options, deployment)).scopes);
  if (options.json) {
    printJson(expanded);
  } else {
    expanded.forEach(scope => print(scope));
  }
  return true;
}

module.exports = { run };
