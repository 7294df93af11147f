'use strict';

/** @import { Refused } from '../deployment/refused.js' */
/** @import { Command, Options } from '../main.js' */

const { RoleFinder } = require('../answers/advice/roles.js');
const { diagnoser } = require('../answers/diagnosis.js');
const { everyonesScopes, holderFrom, namesHolder } = require('../deployment/holder.js');
const { openDeployment } = require('../deployment/index.js');
const { holderFinder } = require('../deployment/refused.js');
const { CommandError } = require('../error.js');
const { findApi, findSource, requireSource } = require('../input/source.js');
const { nameOf, readText } = require('../input/text.js');
const { printDiagnosis } = require('../output/diagnosis.js');
const { note, print, printJson } = require('../output/terminal.js');
const { findRefusals } = require('../refusals/find.js');
const { Api } = require('../remote/api.js');
const { isLink, parseLink, taskLinksIn } = require('../remote/link.js');
const { fetchLog } = require('../remote/log.js');

const SHOWN_DAMAGE = 5;
const SHOWN_LINKS = 3;

/**
 * @param {string} operand
 * @param {Options} options
 */
async function readInput(operand, options) {
  if (!isLink(operand)) {
    return { name: nameOf(operand), text: await readText(operand), shortfall: null, api: null };
  }
  const link = parseLink(operand);
  const api = new Api(link.rootUrl, options.timeout);
  return { ...(await fetchLog(api, link)), api };
}

/**
 * @param {Awaited<ReturnType<typeof readInput>>} input
 * @param {string[]} damage
 */
function nothingToRead({ name, text, api }, damage) {
  if (api !== null) {
    return (
      damage[0] ??
      `found no refusal in ${name}. The task may have failed for another reason, or the refusal is in another run or log.`
    );
  }
  const problem = damage[0]
    ? `${damage[0]}. Paste it from "Client ID", or its first line, to the end of the missing scopes.`
    : `found no refusal in ${name}.`;
  const commands = taskLinksIn(text, SHOWN_LINKS).map(link => `\n  taskcluster-scopes why ${link}`);
  return commands.length > 0
    ? `${problem} It links to a task, which is not fetched unasked. To read that task's log, run:${commands.join('')}`
    : `${problem}${damage[0] ? '' : " Give the error's text, a task's log, or a task's link."}`;
}

/**
 * The deployment, and the holder that the options name.
 * @param {Options} options
 */
async function openContext(options) {
  const source = await (namesHolder(options) ? requireSource : findSource)(options);
  const deployment = source && (await openDeployment(source));
  const named =
    deployment && namesHolder(options) ? await holderFrom({ ...options, 'no-anonymous': true }, deployment) : null;
  /** @type {Refused | null} */
  const holder = named && {
    scopes: named.scopes,
    kind: options.client ? 'client' : 'named',
    notes: [`This answer is about ${named.label}.`],
  };
  return { deployment, holder };
}

/** @type {Command} */
async function run([operand = '-'], options) {
  const input = await readInput(operand, options);
  const { refusals, damage } = findRefusals(input.text, input.api === null);
  if (input.shortfall) {
    note(input.shortfall);
  }
  if (refusals.length === 0) {
    throw new CommandError(nothingToRead(input, damage));
  }
  const problems = damage.slice(0, SHOWN_DAMAGE);
  if (damage.length > SHOWN_DAMAGE) {
    problems.push(`cannot read ${damage.length - SHOWN_DAMAGE} more`);
  }
  const { deployment, holder } = await openContext({ 'root-url': input.api?.rootUrl, ...options }).catch(error => {
    // What the text says is worth printing all the same.
    problems.push(error.message);
    return { deployment: null, holder: null };
  });
  const roles = deployment && { resolver: deployment.resolver, finder: new RoleFinder(deployment) };
  const [holderOf, diagnose] = [
    holderFinder(deployment, () => input.api ?? findApi(options)),
    diagnoser(roles, everyonesScopes(options)),
  ];

  /** @type {Map<string, Parameters<typeof printDiagnosis>[0]>} */
  const distinct = new Map();
  const diagnoses = [];
  for (const refusal of refusals) {
    const key = JSON.stringify(refusal);
    let found = distinct.get(key);
    if (found === undefined) {
      const refused = holder ?? (await holderOf(refusal));
      distinct.set(key, (found = { refusal, diagnosis: diagnose(refusal, refused), kind: refused.kind, times: 0 }));
    }
    found.times++;
    diagnoses.push(found.diagnosis);
  }

  if (options.json) {
    printJson(diagnoses);
    // The notes say what an answer went without, which whoever runs it should see too.
    new Set(diagnoses.flatMap(({ notes }) => notes)).forEach(text => note(text));
  } else {
    [...distinct.values()].forEach((found, i) => {
      (i > 0 ? ['', '-'.repeat(40), ''] : []).forEach(line => print(line, 'dim'));
      printDiagnosis(found, { finder: roles?.finder ?? null, all: options.all });
    });
  }
  const isGranted = diagnoses.every(({ grantedNow }) => grantedNow);
  if (isGranted && input.shortfall) {
    problems.push('the rest of the log may have refusals that are not granted');
  }
  if (problems.length > 0) {
    throw new CommandError(problems.join('\n'));
  }
  return isGranted;
}

module.exports = { run };
