'use strict';

// Whether a refusal would happen again today, and what to grant if so.

/** @import { RoleResolver, ScopeExpression } from '../../index.js' */
/** @import { Refused } from '../deployment/refused.js' */
/** @import { Refusal } from '../refusals/find.js' */
/** @import { RoleFinder } from './advice/roles.js' */

const { removeGivenScopes } = require('../../index.js');
const { advise } = require('./advice/index.js');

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

/**
 * Returns a function that diagnoses each refusal.
 * @param {{ resolver: RoleResolver, finder: RoleFinder } | null} roles
 * @param {string[]} everyones
 */
function diagnoser(roles, everyones) {
  /** @type {Map<string, ReturnType<typeof advise>>} */
  const searched = new Map();

  return (/** @type {Refusal} */ refusal, /** @type {Refused} */ holder) => {
    const { clientId, held, missing, required, origin } = refusal;
    // A worker expands a task's scopes without anonymous, and a list of authorizedScopes has it if it applies.
    const added = origin === 'worker' || origin === 'authorizedScopes' ? [] : everyones;
    const scopes = holder.scopes && [...holder.scopes, ...added];
    const expanded = scopes && roles && roles.resolver.expand(scopes);

    // `required` accounts for `missing`, so whoever satisfies it has both. A user has the rest from unknown groups.
    const needed = /** @type {ScopeExpression} */ (
      holder.kind === 'user' ? (missing ?? required) : (required ?? missing)
    );
    const missingThen = missing ?? removeGivenScopes(held ?? [], needed) ?? needed;
    const stillMissing = expanded ? removeGivenScopes(expanded, needed) : missingThen;

    const notes = [...notesOn(refusal), ...holder.notes];
    const key = JSON.stringify([stillMissing, scopes]);
    if (stillMissing !== null && !searched.has(key) && searched.size < MOST_SEARCHES) {
      searched.set(key, advise(stillMissing, expanded ?? held ?? [], roles?.finder ?? null));
    }
    if (stillMissing !== null && !searched.has(key) && roles !== null) {
      notes.push(`Roles were searched only for the first ${MOST_SEARCHES} different refusals.`);
    }
    return {
      ...{ clientId, held, missing, required, grantedNow: expanded && stillMissing === null, stillMissing },
      advice: stillMissing === null ? null : (searched.get(key) ?? advise(stillMissing, [], null)),
      notes,
    };
  };
}

/** @typedef {ReturnType<ReturnType<typeof diagnoser>>} Diagnosis */

module.exports = { diagnoser };
