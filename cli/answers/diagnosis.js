'use strict';

// Whether each refusal would happen again today, and what to grant if so. A log with many gets one piece of advice for
// each holder.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Subject } from '../deployment/holder.js' */
/** @import { Refused } from '../deployment/refused-holder.js' */
/** @import { Settings } from '../options/settings.js' */
/** @import { Refusal } from '../refusals/find.js' */
/** @import { Advice } from './advice/index.js' */

const { removeGivenScopes } = require('../../index.js');
const { distinct, distinctValues, groupsOf } = require('../common/collections.js');
const { normalized } = require('../common/scopes.js');
const { verdictOf } = require('../deployment/holder.js');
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
function diagnoseOne(refusal, holder, { subject, advise, anonymousScopes }) {
  const { clientId, held, missing, required, task } = refusal;
  const origin = holder.hasNoCredentials ? NO_CREDENTIALS : refusal.origin;
  const added = origin?.listsHeld ? [] : anonymousScopes;
  const canExpand = subject.deployment !== null || subject.holder !== null;
  const expanded = holder.scopes && canExpand ? subject.resolver.expand([...holder.scopes, ...added]) : null;

  // `required` includes `missing`, so it is the fuller check. But a user may have had the rest from unknown groups.
  const needed = /** @type {ScopeExpression} */ (
    holder.kind === 'user' ? (missing ?? required) : (required ?? missing)
  );
  const missingThen = missing ?? removeGivenScopes(held ?? [], needed) ?? needed;
  const stillMissing = expanded ? removeGivenScopes(expanded, needed) : missingThen;

  const advised = {
    scopes: holder.scopes ?? [],
    expanded: expanded ?? held ?? [],
    places: holder.places,
    kind: origin?.isTask && subject.holder === null ? 'task' : holder.kind,
  };
  const advice = stillMissing === null ? null : advise(stillMissing, advised);
  const notes = [...notesOn(refusal), ...holder.notes];
  if (advice?.roles === null && subject.deployment !== null) {
    notes.push('The text has so many different refusals that the roles were not searched for this one.');
  }
  return {
    clientId,
    held,
    missing,
    required,
    grantedNow: expanded === null ? null : verdictOf(stillMissing === null, subject),
    stillMissing,
    advice,
    notes,
    task,
    subject: clientId === null || holder.hasNoCredentials ? (origin?.subject ?? 'A request') : `Client ${clientId}`,
    origin: origin?.name ?? null,
    holderKind: holder.kind,
  };
}

/** @typedef {ReturnType<typeof diagnoseOne>} Diagnosis */

/**
 * @param {Refusal[]} refusals
 * @param {Refused[]} holders one for each
 * @param {Subject} subject
 * @param {Settings} settings
 */
function diagnose(refusals, holders, subject, { anonymousScopes }) {
  const advise = adviser(subject, distinct(distinct(holders).flatMap(({ scopes }) => scopes ?? [])));
  /** @type {Map<string, Diagnosis>} A log may repeat a refusal any number of times, for one task or for many. */
  const known = new Map();
  return refusals.map((refusal, i) => {
    const key = JSON.stringify({ ...refusal, task: null });
    const diagnosis = known.get(key) ?? diagnoseOne(refusal, holders[i], { subject, advise, anonymousScopes });
    known.set(key, diagnosis);
    return { ...diagnosis, task: refusal.task };
  });
}

/** @param {Diagnosis} diagnosis */
const holderKeyOf = ({ clientId, held, origin }) => JSON.stringify([clientId, held, origin]);

/** @param {Diagnosis} diagnosis */
const requestKeyOf = ({ missing, required }) => JSON.stringify([missing, required]);

/**
 * The advice on several refusals of one holder, as one: all their scopes, and the roles that would settle them all.
 * @param {Advice[]} advices
 * @returns {Advice}
 */
function joinAdvice(advices) {
  const [first] = advices;
  const roles = first.roles?.filter(role =>
    advices.every(({ roles }) => roles?.some(other => other.roleId === role.roleId && other.enough === role.enough)),
  );
  return {
    ...first,
    grant: normalized(advices.flatMap(advice => advice.grant)),
    lasting: normalized(advices.flatMap(advice => advice.lasting)),
    requestedWildcards: normalized(advices.flatMap(advice => advice.requestedWildcards)),
    closest: advices.flatMap(advice => advice.closest),
    roles: roles ?? null,
    signIn: advices.every(({ signIn }) => signIn === first.signIn) ? first.signIn : null,
    forText: { ...first.forText, meant: distinctValues(advices.flatMap(({ forText }) => forText.meant)) },
  };
}

/**
 * `requests` has one diagnosis for each different request.
 * @param {Diagnosis[]} all
 * @param {boolean} keepsRequestsApart
 */
const refusalsByHolder = (all, keepsRequestsApart) =>
  groupsOf(all, one => holderKeyOf(one) + (keepsRequestsApart ? requestKeyOf(one) : '')).map(diagnoses => {
    const requests = groupsOf(diagnoses, requestKeyOf).map(([first]) => first);
    const advices = requests.flatMap(({ advice }) => advice ?? []);
    return { diagnoses, requests, advice: advices.length > 0 ? joinAdvice(advices) : null };
  });

/** @typedef {ReturnType<typeof refusalsByHolder>[number]} HolderRefusals */

module.exports = { diagnose, refusalsByHolder };
