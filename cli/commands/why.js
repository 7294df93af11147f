'use strict';

/** @import { Topic } from '../common/report.js' */
/** @import { Refused } from '../deployment/refused-holder.js' */
/** @import { Settings } from '../options/settings.js' */
/** @import { Refusal } from '../refusals/find.js' */

const { diagnose } = require('../answers/diagnosis.js');
const { aboutLog, aboutPaste } = require('../answers/no-refusal.js');
const { distinct } = require('../common/collections.js');
const { CommandError, sourceName } = require('../common/messages.js');
const { openSubjectIfPossible } = require('../deployment/holder.js');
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
  const api = new Api(link.rootUrl, source);
  return { ...(await fetchLog(api, link, report)), api };
}

/**
 * A log may have any number of messages that cannot be used.
 * @param {string[]} sentences
 */
const firstFew = sentences =>
  sentences.length > SHOWN_GAPS
    ? [...sentences.slice(0, SHOWN_GAPS), `there are ${sentences.length - SHOWN_GAPS} more like those`]
    : sentences;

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
  report.leaveOut(aboutReplacements(distinct(holders).map(({ scopes }) => ({ scopes: scopes ?? [] }))), 'roles');
  return { diagnoses: await diagnose(refusals, holders, subject, settings), isMistaken: subject.isMistaken };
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
  const [cut, unrelated] = [true, false].map(may =>
    otherErrors.flatMap(one => (one.mayBeRefusal === may ? one.sentence : [])),
  );
  firstFew([...damage, ...cut]).forEach(sentence => report.leaveOut(sentence, 'refusals'));
  firstFew(unrelated).forEach(sentence => report.note(sentence));
  const { diagnoses, isMistaken } = await diagnoseAll(refusals, api, settings);
  if (settings.flags.json) {
    // Whoever runs it should see these too.
    diagnoses.forEach(({ notes }) => notes.forEach(sentence => report.note(sentence)));
  }
  // A refusal in the text stands until it is shown to be granted.
  const isYes = diagnoses.every(({ grantedNow }) => grantedNow);
  /** @type {Topic[]} */
  const needs = isYes ? ['refusals'] : ['refusals', 'roles', 'clients'];
  const about = { log: api === null ? null : name, unchecked: report.unchecked(needs) };
  return {
    answer: diagnoses.map(diagnosis => ({ ...diagnosis, ...about })),
    isYes,
    isFound: !isYes && !isMistaken,
    needs,
  };
}

module.exports = { ask, print: printWhy };
