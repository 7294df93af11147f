'use strict';

/** @import { Gap, Report } from '../common/report.js' */
/** @import { Refused } from '../deployment/refused-holder.js' */
/** @import { Settings } from '../options/settings.js' */
/** @import { Refusal } from '../refusals/find.js' */

const { diagnose, refusalsByHolder } = require('../answers/diagnosis.js');
const { aboutLog, aboutPaste } = require('../answers/no-refusal.js');
const { distinct } = require('../common/collections.js');
const { CommandError, sourceName } = require('../common/messages.js');
const { NO_ROLES, openSubjectIfPossible } = require('../deployment/holder.js');
const { aboutReplacements } = require('../deployment/index.js');
const { holderFinder } = require('../deployment/refused-holder.js');
const { findApi } = require('../deployment/source.js');
const { readText } = require('../input/disk.js');
const { printWhy } = require('../output/why.js');
const { findRefusals } = require('../refusals/find.js');
const { Api } = require('../remote/api.js');
const { fetchLog, isLink, parseLink, taskLinksIn } = require('../remote/log.js');

const SHOWN_GAPS = 5;
const SHOWN_LINKS = 3;

/** @param {Settings} settings */
async function readInput({ operands: [operand = '-'], source, report }) {
  if (!isLink(operand)) {
    return { name: sourceName(operand), text: await readText(operand, report), api: null };
  }
  const link = parseLink(operand);
  const api = new Api(link.rootUrl, source.seconds);
  return { ...(await fetchLog(api, link, report)), api };
}

/**
 * A log may have any number of messages that cannot be used.
 * @param {Gap[]} gaps
 * @param {Report} report
 */
function reportSome(gaps, report) {
  gaps.slice(0, SHOWN_GAPS).forEach(({ sentence, overturns }) => report.leaveOut(sentence, overturns));
  const rest = gaps.slice(SHOWN_GAPS);
  for (const overturns of new Set(rest.map(gap => gap.overturns))) {
    report.leaveOut(`there are ${rest.length} more like those`, overturns);
  }
}

/**
 * Where to ask for tasks, even if the roles could not be had. A root URL that is no URL has been reported already.
 * @param {Settings['source']} source
 */
function queueOf(source) {
  try {
    return findApi(source);
  } catch {
    return null;
  }
}

/**
 * @param {Refusal[]} refusals
 * @param {Api | null} linked the deployment of a link
 * @param {Settings} settings
 */
async function diagnoseAll(refusals, linked, settings) {
  const { report } = settings;
  const source = { ...settings.source, defaultUrl: linked?.rootUrl ?? settings.source.defaultUrl };
  const subject = await openSubjectIfPossible({ ...settings, source });
  /** @type {Refused | null} */
  const named = subject.holder && {
    ...subject.holder,
    kind: settings.holder?.clients.length ? 'client' : 'named',
    notes: [`This answer is about ${subject.holder.label}, and not about whoever the message names.`],
  };
  const holderOf = holderFinder(subject, linked ?? queueOf(source));
  const holders = [];
  for (const refusal of refusals) {
    holders.push(named ?? (await holderOf(refusal)));
  }
  report.leaveOut(aboutReplacements(distinct(holders).map(({ scopes }) => ({ scopes: scopes ?? [] }))));
  const diagnoses = diagnose(refusals, holders, subject, settings);
  const failures = new Set(holders.flatMap(({ failure }) => failure ?? []));
  if (named !== null && subject.deployment === null && diagnoses.some(({ grantedNow }) => !grantedNow)) {
    failures.add(NO_ROLES);
  }
  // One refusal that certainly stands makes the answer no, whatever the unknown holders have.
  const isCertain = diagnoses.some(({ grantedNow }) => grantedNow === false);
  failures.forEach(failure => report.leaveOut(failure, isCertain ? 'none' : 'no'));
  return diagnoses;
}

/** @param {Settings} settings */
async function ask(settings) {
  const { report } = settings;
  const { name, text, api } = await readInput(settings);
  const reading = findRefusals(text, api === null);
  const { refusals, damage, otherErrors } = reading;
  if (refusals.length === 0) {
    throw new CommandError(
      api === null
        ? aboutPaste({ name, text, links: taskLinksIn(text, SHOWN_LINKS) }, reading)
        : aboutLog(name, reading),
    );
  }
  const damaged = damage.map(sentence => /** @type {Gap} */ ({ sentence, overturns: 'any' }));
  reportSome(damaged, report);
  reportSome(otherErrors, report);
  const diagnoses = await diagnoseAll(refusals, api, settings);
  if (settings.flags.json) {
    // Whoever runs it should see these too.
    diagnoses.forEach(({ notes }) => notes.forEach(sentence => report.note(sentence)));
  }
  const { unchecked } = report;
  const log = api === null ? null : name;
  return {
    answer: { log, holders: refusalsByHolder(diagnoses, Boolean(settings.flags.all)) },
    json: diagnoses.map(diagnosis => ({ ...diagnosis, log, unchecked })),
    isYes: diagnoses.every(({ grantedNow }) => grantedNow),
  };
}

module.exports = { ask, print: printWhy };
