'use strict';

/** @import { Command } from '../main.js' */

const { removeGivenScopes, scopesSatisfying } = require('../../index.js');
const { advise } = require('../answers/advice/index.js');
const { RoleFinder } = require('../answers/advice/roles.js');
const { wrongUsage } = require('../arguments.js');
const { holderFrom } = require('../deployment/holder.js');
const { openDeployment } = require('../deployment/index.js');
const { parseRequired } = require('../input/required.js');
const { requireSource } = require('../input/source.js');
const { printAdvice } = require('../output/advice.js');
const { printChains, printExpression } = require('../output/expression.js');
const { printJson, say } = require('../output/terminal.js');
const { checkTaskFile } = require('./check-task.js');

/** @type {Command} */
async function run(operands, options) {
  const { task, 'scheduler-id': scheduler } = options;
  if (task === undefined ? operands.length === 0 || scheduler !== undefined : operands.length > 0) {
    throw wrongUsage('check', 'give either the required scopes, or --task and its options.');
  }
  if (task !== undefined) {
    return checkTaskFile(task, options);
  }
  const required = { AllOf: operands.map(parseRequired) };
  const deployment = await openDeployment(await requireSource(options));
  const { label, scopes } = await holderFrom(options, deployment);
  const expanded = deployment.resolver.expand(scopes);
  const missing = removeGivenScopes(expanded, required);

  if (missing !== null) {
    const finder = new RoleFinder(deployment);
    const advice = advise(missing, expanded, finder);
    if (options.json) {
      printJson({ granted: false, missing, chains: [], advice });
    } else {
      say(`Refused: ${label} is missing:`, 'bold');
      printExpression(missing);
      printAdvice(advice, { missing, finder, all: options.all });
    }
    return false;
  }

  const chains = (scopesSatisfying(expanded, required) ?? []).flatMap(scope => {
    const chain = deployment.resolver.explain(scopes, scope);
    return chain ? [{ scope, ...chain }] : [];
  });
  if (options.json) {
    printJson({ granted: true, missing, chains, advice: null });
  } else {
    say(`Granted to ${label}.`, 'bold');
    printChains(chains, Infinity);
  }
  return true;
}

module.exports = { run };
