'use strict';

/** @import { Command } from '../main.js' */

const { removeGivenScopes, scopesSatisfying } = require('../../index.js');
const { advise, printAdvice } = require('../advice/index.js');
const { RoleFinder } = require('../advice/roles.js');
const { openDeployment } = require('../deployment.js');
const { parseRequired, printChain, printExpression } = require('../expression.js');
const { holderFrom } = require('../holder.js');
const { requireSource } = require('../input/source.js');
const { print, printJson, say } = require('../output.js');

/** @type {Command} */
async function run(operands, options) {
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
      printAdvice(advice, missing, finder);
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
