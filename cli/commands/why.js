'use strict';

/** @import { Deployment } from '../deployment/index.js' */
/** @import { Holder } from '../deployment/holder.js' */
/** @import { Command, Options } from '../main.js' */
/** @import { Refusal } from '../refusals/find.js' */

const { removeGivenScopes, simplifyScopeExpression } = require('../../index.js');
const { advise } = require('../answers/advice/index.js');
const { printAdvice } = require('../output/advice.js');
const { RoleFinder } = require('../answers/advice/roles.js');
const { openDeployment } = require('../deployment/index.js');
const { printExpression } = require('../output/expression.js');
const { clientHolder, everyonesScopes, holderFrom, namesHolder } = require('../deployment/holder.js');
const { findSource, requireSource } = require('../input/source.js');
const { nameOf, readText } = require('../input/text.js');
const { CommandError, quoted } = require('../error.js');
const { note, print, printJson, say } = require('../output/terminal.js');
const { findRefusals } = require('../refusals/find.js');

/** These own far more than they act with, so their own scopes say nothing about a refusal. */
const ACTS_FOR_OTHERS = /^static\/taskcluster\/(github|hooks)$/;

/**
 * `null` if its scopes cannot be known.
 * @param {Refusal} refusal
 * @param {Deployment} deployment
 * @param {Options} options
 * @returns {Promise<string[] | null>}
 */
async function scopesOfHolder({ clientId, held }, deployment, options) {
  if (held !== null || clientId === null) {
    return [...(held ?? []), ...everyonesScopes(options)];
  }
  try {
    if (ACTS_FOR_OTHERS.test(clientId)) {
      throw new CommandError(
        `${quoted(clientId)} acts with fewer scopes than it owns, and the text does not say which.`,
      );
    }
    return [...(await clientHolder(clientId, deployment)).scopes, ...everyonesScopes(options)];
  } catch (error) {
    if (!(error instanceof CommandError)) {
      throw error;
    }
    note(`${error.message}\nName the holder with --role or --scope to see what it has.`);
    return null;
  }
}

/**
 * @param {Refusal} refusal
 * @param {string[] | null} expanded the holder's scopes today
 * @param {RoleFinder | null} finder
 */
function diagnose(refusal, expanded, finder) {
  const { held, missing, required } = refusal;
  const missingThen = missing ?? removeGivenScopes(held ?? [], required) ?? required;
  const stillMissing = expanded ? removeGivenScopes(expanded, required) : missingThen;
  return {
    ...refusal,
    grantedNow: expanded && stillMissing === null,
    stillMissing,
    advice: stillMissing === null ? null : advise(stillMissing, expanded ?? held ?? [], finder),
  };
}

/**
 * Whether two expressions differ in more than order and nesting.
 * @param {import('../../index.js').ScopeExpression[]} expressions
 */
function differ(...expressions) {
  try {
    const [a, b] = expressions.map(expression => JSON.stringify(simplifyScopeExpression(expression)));
    return a !== b;
  } catch {
    // A required scope need not be a valid one.
    return true;
  }
}

/**
 * @param {ReturnType<typeof diagnose>} diagnosis
 * @param {{ times: number, holder: Holder | null, finder: RoleFinder | null }} context
 */
function printDiagnosis(
  { clientId, held, missing, required, grantedNow, stillMissing, advice },
  { times, holder, finder },
) {
  const subject = clientId ? `Client ${clientId}` : held ? 'A task' : 'A request without credentials';
  say(`${subject} was refused${times > 1 ? ` ${times} times` : ''}.`, 'bold');
  if (held !== null) {
    print(held.length > 0 ? 'It acted with:' : 'It acted with no scopes.');
    held.forEach(scope => print(`  ${scope}`));
  }
  print(missing === null ? 'It required:' : 'It was missing:');
  printExpression(missing ?? required);
  if (holder !== null) {
    say(`What follows is about ${holder.label}.`);
  }
  if (stillMissing === null || advice === null) {
    say('By now it is granted.', 'green');
    return;
  }
  if (differ(stillMissing, missing ?? required)) {
    print(grantedNow === false ? 'By now it is missing:' : 'Unless its roles grant them, it is missing:');
    printExpression(stillMissing);
  } else if (grantedNow === false) {
    print('It is still not granted.');
  }
  printAdvice(advice, { missing: stillMissing, finder });
}

/** @type {Command} */
async function run([file = '-'], options) {
  const { refusals, damage } = findRefusals(await readText(file));
  if (refusals.length === 0) {
    const hint = 'Paste the whole message, from "Client ID", "This request requires" or "Feature" to its end.';
    throw new CommandError(
      `${damage[0] ?? `found no refusal in ${nameOf(file)}, or one is cut short before its scopes`}. ${hint}`,
    );
  }
  const troubles = [...damage];
  /** @type {Deployment | null} */
  let deployment = null;
  /** @type {Holder | null} */
  let holder = null;
  try {
    const source = await (namesHolder(options) ? requireSource : findSource)(options);
    const opened = source && (await openDeployment(source));
    [holder, deployment] = [opened && namesHolder(options) ? await holderFrom(options, opened) : null, opened];
  } catch (error) {
    // What the text says is worth printing all the same.
    troubles.push(Object(error).message);
  }
  const finder = deployment && new RoleFinder(deployment);

  /** @type {Map<string, { diagnosis: ReturnType<typeof diagnose>, times: number }>} */
  const distinct = new Map();
  /** @type {Map<string, string[] | null>} */
  const expansions = new Map();
  const diagnoses = [];
  for (const refusal of refusals) {
    const [key, who] = [JSON.stringify(refusal), JSON.stringify([refusal.clientId, refusal.held])];
    if (deployment && !expansions.has(who)) {
      const scopes = holder?.scopes ?? (await scopesOfHolder(refusal, deployment, options));
      expansions.set(who, scopes && deployment.resolver.expand(scopes));
    }
    const entry = distinct.get(key) ?? { diagnosis: diagnose(refusal, expansions.get(who) ?? null, finder), times: 0 };
    distinct.set(key, { ...entry, times: entry.times + 1 });
    diagnoses.push(entry.diagnosis);
  }

  if (options.json) {
    printJson(diagnoses);
  } else {
    [...distinct.values()].forEach(({ diagnosis, times }, i) => {
      (i > 0 ? ['', '-'.repeat(40), ''] : []).forEach(line => print(line, 'dim'));
      printDiagnosis(diagnosis, { times, holder, finder });
    });
  }
  if (troubles.length > 0) {
    throw new CommandError(troubles.join('\n'));
  }
  return diagnoses.every(({ grantedNow }) => grantedNow);
}

module.exports = { run };
