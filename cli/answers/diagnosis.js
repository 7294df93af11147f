'use strict';

// Whether each refusal would happen again today, and what to grant if so.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Subject } from '../deployment/holder.js' */
/** @import { Refused } from '../deployment/refused-holder.js' */
/** @import { Settings } from '../options/settings.js' */
/** @import { Refusal } from '../refusals/find.js' */

const { removeGivenScopes } = require('../../index.js');
const { distinct } = require('../common/collections.js');
const { addedFor, verdictOf } = require('../deployment/holder.js');
const { NO_CREDENTIALS } = require('../refusals/layouts.js');
const { adviser } = require('./advice/index.js');

/** @param {Refusal} refusal */
function notesOn({ clientId, held, missing, required, origin }) {
  const lacksSecondHalf = required === null && origin === null && (clientId !== null || held === null);
  return [
    origin?.note,
    missing === null && origin?.noteWithoutMissing,
    lacksSecondHalf &&
      'The message lacks its second part, which says all that the request required, so more may be missing. That part is absent, cut short, or from another message.',
  ].filter(note => typeof note === 'string');
}

/**
 * @param {Refusal} refusal
 * @param {Refused} holder
 * @param {{ subject: Subject, advise: ReturnType<typeof adviser>, anonymousScopes: string[] }} context
 */
async function diagnoseOne(refusal, holder, { subject, advise, anonymousScopes }) {
  const { clientId, held, missing, required, task } = refusal;
  const origin = holder.hasNoCredentials ? NO_CREDENTIALS : refusal.origin;
  // `required` includes `missing`, so it is the fuller check. But a user may have had the rest from unknown groups.
  const needed = /** @type {ScopeExpression} */ (
    holder.kind === 'user' ? (missing ?? required) : (required ?? missing)
  );
  const added = origin?.listsHeld ? [] : addedFor(needed, anonymousScopes);
  const canExpand = subject.deployment !== null || subject.holder !== null;
  const expanded = holder.scopes && canExpand ? subject.resolver.expand([...holder.scopes, ...added]) : null;

  const missingThen = missing ?? removeGivenScopes(held ?? [], needed) ?? needed;
  const stillMissing = expanded ? removeGivenScopes(expanded, needed) : missingThen;

  const advised = {
    scopes: holder.scopes ?? [],
    expanded: expanded ?? held ?? [],
    places: holder.places,
    kind: origin?.isTask && subject.holder === null ? 'task' : holder.kind,
  };
  const advice = stillMissing === null ? null : await advise(stillMissing, advised);
  const notes = [...notesOn(refusal), ...holder.notes];
  if (advice?.roles === null && subject.deployment !== null) {
    notes.push('The text has so many different refusals that the roles were not searched for this one.');
  }
  return {
    clientId,
    held,
    missing,
    required,
    grantedNow: expanded === null ? null : verdictOf(stillMissing === null, holder, subject),
    stillMissing,
    advice,
    notes,
    task,
    subject: clientId === null || holder.hasNoCredentials ? (origin?.subject ?? 'A request') : `Client ${clientId}`,
    origin: origin?.name ?? null,
    holderKind: holder.kind,
  };
}

/** @typedef {Awaited<ReturnType<typeof diagnoseOne>>} Diagnosis */

/**
 * @param {Refusal[]} refusals
 * @param {Refused[]} holders one for each
 * @param {Subject} subject
 * @param {Settings} settings
 */
async function diagnose(refusals, holders, subject, { anonymousScopes }) {
  const advise = adviser(subject, distinct(distinct(holders).flatMap(({ scopes }) => scopes ?? [])));
  /** @type {Map<string, Diagnosis>} A log may repeat a refusal any number of times, for one task or for many. */
  const known = new Map();
  const diagnoses = [];
  for (const [i, refusal] of refusals.entries()) {
    const key = JSON.stringify({ ...refusal, task: null });
    const diagnosis = known.get(key) ?? (await diagnoseOne(refusal, holders[i], { subject, advise, anonymousScopes }));
    known.set(key, diagnosis);
    diagnoses.push({ ...diagnosis, task: refusal.task });
  }
  return diagnoses;
}

module.exports = { diagnose };
