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
const { printChain, printExpression } = require('../output/expression.js');
const { print, printJson, say } = require('../output/terminal.js');

/** @type {Command} */
async function run(operands, options) {
  if (operands.length === 0) {
    throw wrongUsage('check', 'name the required scopes, or the tasks.');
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
    for (const chain of chains) {
      print(`  ${chain.scope}`, 'green');
      printChain(chain, '    ');
    }
  }
  return true;
}

module.exports = { run };
