'use strict';

// Whether a refusal would happen again today, and what to grant if so.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Subject } from '../deployment/holder.js' */
/** @import { Refused } from '../deployment/refused-holder.js' */
/** @import { Refusal } from '../refusals/find.js' */
/** @import { Advice, Advised } from './advice/index.js' */

const { removeGivenScopes } = require('../../index.js');
const { Adviser } = require('./advice/index.js');

/** Searching the roles takes milliseconds, and a log can have any number of different refusals. */
const MOST_SEARCHES = 100;

/** @param {Refusal} refusal */
function notesOn({ clientId, held, missing, required, origin }) {
  const lacksSecondHalf = required === null && origin === null && (clientId !== null || held === null);
  return [
    origin?.note,
    missing === null && origin?.noteWithoutMissing,
    lacksSecondHalf &&
      'This answer is without what the request required, so more may be missing. That part of the message is absent, cut short, or from another message.',
  ].filter(note => typeof note === 'string');
}

class Diagnoser {
  #subject;
  #anonymousScopes;
  #adviser;
  /** @type {Map<string, Advice>} */
  #searched = new Map();

  /**
   * @param {Subject} subject
   * @param {string[]} anonymousScopes
   */
  constructor(subject, anonymousScopes) {
    this.#subject = subject;
    this.#anonymousScopes = anonymousScopes;
    this.#adviser = new Adviser(subject.deployment);
  }

  /**
   * @param {Refusal} refusal
   * @param {Refused} holder
   */
  diagnose(refusal, holder) {
    const { clientId, held, missing, required, origin, task } = refusal;
    const { deployment, resolver } = this.#subject;
    const added = origin?.listsHeld ? [] : this.#anonymousScopes;
    const canExpand = deployment !== null || this.#subject.holder !== null;
    const expanded = holder.scopes && canExpand ? resolver.expand([...holder.scopes, ...added]) : null;

    // `required` accounts for `missing`, so whoever satisfies it has both. A user has the rest from unknown groups.
    const needed = /** @type {ScopeExpression} */ (
      holder.kind === 'user' ? (missing ?? required) : (required ?? missing)
    );
    const missingThen = missing ?? removeGivenScopes(held ?? [], needed) ?? needed;
    const stillMissing = expanded ? removeGivenScopes(expanded, needed) : missingThen;
    // Without roles, only a yes is certain.
    const isKnown = expanded !== null && (stillMissing === null || deployment !== null);

    const advised = { own: holder.scopes ?? [], expanded: expanded ?? held ?? [] };
    const advice = stillMissing === null ? null : this.#advise(stillMissing, advised, added);
    const notes = [...notesOn(refusal), ...holder.notes];
    if (advice?.roles === null && deployment !== null) {
      notes.push(`Roles were searched only for the first ${MOST_SEARCHES} different refusals.`);
    }
    const grantedNow = isKnown ? stillMissing === null : null;
    return {
      clientId,
      held,
      missing,
      required,
      grantedNow,
      stillMissing,
      advice,
      notes,
      task,
      subject: clientId === null ? (origin?.subject ?? 'A request') : `Client ${clientId}`,
      origin: origin?.name ?? null,
      holderKind: holder.kind,
    };
  }

  /**
   * @param {ScopeExpression} missing
   * @param {Advised} advised
   * @param {string[]} added
   */
  #advise(missing, advised, added) {
    const key = JSON.stringify([missing, advised.own, added]);
    if (!this.#searched.has(key) && this.#searched.size < MOST_SEARCHES) {
      this.#searched.set(key, this.#adviser.advise(missing, advised));
    }
    return this.#searched.get(key) ?? this.#adviser.adviseWithoutSearch(missing, advised.own);
  }
}

/** @typedef {ReturnType<Diagnoser['diagnose']>} Diagnosis */

module.exports = { Diagnoser };
