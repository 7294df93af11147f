'use strict';

/** @import { Diagnosis } from '../answers/diagnosis.js' */
/** @import { Report } from '../common/report.js' */
/** @import { Refused } from '../deployment/refused-holder.js' */
/** @import { Settings } from '../options/settings.js' */
/** @import { Refusal } from '../refusals/find.js' */

const { Diagnoser } = require('../answers/diagnosis.js');
const { CommandError } = require('../common/error.js');
const { sourceName } = require('../common/words.js');
const { openSubjectIfPossible } = require('../deployment/holder.js');
const { HolderFinder } = require('../deployment/refused-holder.js');
const { readText } = require('../input/text.js');
const { printWhy } = require('../output/why.js');
const { findRefusals } = require('../refusals/find.js');
const { Api } = require('../remote/api.js');
const { isLink, parseLink, taskLinksIn } = require('../remote/link.js');
const { fetchLog } = require('../remote/log.js');

const SHOWN_DAMAGE = 5;
const SHOWN_LINKS = 3;

/**
 * @param {Settings} settings
 * @param {Report} report
 */
async function readInput({ operands: [operand = '-'], source }, report) {
  if (!isLink(operand)) {
    return { name: sourceName(operand), text: await readText(operand, report), api: null };
  }
  const link = parseLink(operand);
  const api = new Api(link.rootUrl, source.seconds);
  return { ...(await fetchLog(api, link, report)), api };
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
 * @param {Refusal[]} refusals
 * @param {Api | null} linked the deployment of a link
 * @param {Settings} settings
 * @param {Report} report
 */
async function diagnoseAll(refusals, linked, settings, report) {
  const source = { ...settings.source, defaultUrl: linked?.rootUrl ?? settings.source.defaultUrl };
  const subject = await openSubjectIfPossible({ source, holder: settings.holder }, report);
  /** @type {Refused | null} */
  const named = subject.holder && {
    scopes: subject.holder.scopes,
    kind: settings.holder?.clients.length ? 'client' : 'named',
    notes: [`This answer is about ${subject.holder.label}.`],
  };
  const finder = new HolderFinder(subject.deployment, linked ?? subject.deployment?.source.api ?? null, report);
  const diagnoser = new Diagnoser(subject, settings.anonymousScopes);

  /** @type {Map<string, Diagnosis>} A log may repeat a refusal any number of times. */
  const known = new Map();
  const failures = new Set();
  const diagnoses = [];
  for (const refusal of refusals) {
    const key = JSON.stringify(refusal);
    let diagnosis = known.get(key);
    if (diagnosis === undefined) {
      const holder = named ?? (await finder.holderOf(refusal));
      diagnosis = diagnoser.diagnose(refusal, holder);
      known.set(key, diagnosis);
      if (holder.failure) {
        failures.add(holder.failure);
      }
    }
    diagnoses.push(diagnosis);
  }
  // One refusal that certainly stands makes the answer no, whatever the unknown holders have.
  const isCertain = diagnoses.some(({ grantedNow }) => grantedNow === false);
  failures.forEach(failure => report.leaveOut(failure, isCertain ? 'none' : 'no'));
  return diagnoses;
}

/**
 * @param {Settings} settings
 * @param {Report} report
 */
async function ask(settings, report) {
  const input = await readInput(settings, report);
  const { refusals, damage } = findRefusals(input.text, input.api === null);
  if (refusals.length === 0) {
    throw new CommandError(nothingToRead(input, damage));
  }
  damage.slice(0, SHOWN_DAMAGE).forEach(problem => report.leaveOut(problem, 'any'));
  if (damage.length > SHOWN_DAMAGE) {
    report.leaveOut(`cannot read ${damage.length - SHOWN_DAMAGE} more`, 'any');
  }
  const diagnoses = await diagnoseAll(refusals, input.api, settings, report);
  if (settings.flags.json) {
    // Whoever runs it should see these too.
    diagnoses.forEach(({ notes }) => notes.forEach(sentence => report.note(sentence)));
  }
  const { unchecked } = report;
  return {
    answer: diagnoses.map(diagnosis => ({ ...diagnosis, unchecked })),
    isYes: diagnoses.every(({ grantedNow }) => grantedNow),
  };
}

module.exports = { ask, print: printWhy };
