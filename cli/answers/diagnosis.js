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

/** What the reader should know about each kind of message. */
const ABOUT_ORIGIN = {
  anonymous: null,
  worker: "A worker refused it, so what is missing belongs in the task's scopes, or in a role that it assumes.",
  authorizedScopes:
    'The request asked to be narrowed to scopes that its credentials lack. Grant them, or take them out of authorizedScopes.',
  certificate: 'That client issued temporary credentials, and needs these scopes itself to do so.',
  artifact: 'The GitHub service needs it to read the artifact. A public artifact needs no scope.',
  action: "It belongs in the decision task's scopes, or in a role that it assumes.",
  expression: 'The text has no refusal, so its JSON expression is taken to be what is missing.',
};

/** @param {Refusal} refusal */
function notesOn({ clientId, held, missing, required, origin }) {
  const lacksSecondHalf = required === null && origin === null && (clientId !== null || held === null);
  return [
    origin && ABOUT_ORIGIN[origin],
    origin === 'certificate' &&
      missing === null &&
      'The message lists all that were asked for, and not only those that are missing.',
    lacksSecondHalf &&
      'This answer is without what the request required. That half of the message is absent, cut short, or from another message.',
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
    const { clientId, held, missing, required, origin } = refusal;
    const { deployment, resolver } = this.#subject;
    // A worker expands a task's scopes without anonymous, and a list of authorizedScopes has it if it applies.
    const added = origin === 'worker' || origin === 'authorizedScopes' ? [] : this.#anonymousScopes;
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
      origin,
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
    return this.#searched.get(key) ?? new Adviser(null).advise(missing, { own: advised.own, expanded: [] });
  }
}

/** @typedef {ReturnType<Diagnoser['diagnose']>} Diagnosis */

module.exports = { Diagnoser };
