'use strict';

// Finds the refusals in a text, in four steps: clean it, find each fact by itself (statements.js, layouts.js), put
// together those of one message, and keep what can be trusted of that (halves.js).
//
// "Client ID a does not have sufficient scopes and is missing the following scopes: ```b:1``` This request requires…"
// has the facts `client`, `missing` and `required`. Each follows the one before it, so they are one message. With
// its end cut off it is still a refusal, whose `required` is null. Without a whole `b:1` it is damage.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Statement } from './statements.js' */
/** @import { Facts, Origin } from './layouts.js' */

const { quoted } = require('../common/messages.js');
const { clean } = require('./clean.js');
const { blockAtEnd, loneExpression, usableParts } = require('./halves.js');
const { LAYOUTS, MISSING, REQUIRED } = require('./layouts.js');
const { statementsIn } = require('./statements.js');

/**
 * What a refusal says; `null` where it says nothing. It has `missing`, `required` or both.
 * @typedef {object} Refusal
 * @property {string | null} clientId
 * @property {string[] | null} held
 * @property {ScopeExpression | null} missing
 * @property {ScopeExpression | null} required
 * @property {Origin | null} origin
 * @property {string | null} task
 */

/** @typedef {{ sentence: string, mayBeRefusal: boolean }} OtherError */

/**
 * @typedef {object} Reading
 * @property {Refusal[]} refusals
 * @property {string[]} damage what is wrong with each refusal that cannot be read
 * @property {OtherError[]} otherErrors what opens as a refusal does, and is none
 */

/**
 * @typedef {object} Message
 * @property {Facts} facts
 * @property {string[]} names of its rows
 * @property {string | null} problem
 * @property {number} escapings
 * @property {string} after the text that follows its last block
 */

/** @type {Origin} */
const LONE_EXPRESSION = {
  name: 'expression',
  note: 'The text has no refusal, so its JSON expression is taken to be what is missing.',
};

/** A heading further on than this belongs to some other message. */
const MOST_BETWEEN = 1000;
/** The details of an error, which end with its code, are within this many characters. */
const LONGEST_ERROR = 5000;
/** `* errorCode:  ResourceNotFound`. */
const ERROR_CODE = /errorCode:[\s>]{1,100}(\w{1,100})/;
/** Three words, as in `and in another job`. A log's prefix has no such run. */
const REMARK = /[a-z] [a-z]{1,30} [a-z]/;
/** The one sentence that the GitHub service puts between its scopes and the refusal. */
const LEADING_TO = /The expansion of these scopes is not sufficient[^:]{0,100}:/;

/**
 * Whether a fact belongs to the same message as the one before it.
 * @param {Statement} previous
 * @param {Statement} statement
 */
function continues({ name: previousName, after: between }, { name, facts: { clientId } }) {
  const { leadsTo, service, quotesOthers, within = MOST_BETWEEN } = LAYOUTS[previousName];
  if (!LAYOUTS[name].follows?.includes(previousName) && !leadsTo?.includes(name)) {
    return false;
  }
  // The wrong holder could make a refusal seem granted, so any client but the service's own has to follow directly.
  const isOtherClient = service && clientId && !clientId.includes(service);
  if (isOtherClient && (quotesOthers || REMARK.test(between.replace(LEADING_TO, '')))) {
    return false;
  }
  return between.length <= within;
}

/**
 * The missing scopes of a message whose first heading was not pasted: the block just before its second heading.
 * @param {Statement | null} previous
 * @param {string} text all that precedes the second heading
 */
function headlessBlock(previous, text) {
  if (previous?.name !== 'missing') {
    return blockAtEnd(previous?.after ?? text);
  }
  const block = previous.facts.missing?.ending === 'closed' ? blockAtEnd(previous.after) : null;
  return block?.ending === 'closed' ? block : null;
}

/**
 * @param {ReturnType<typeof clean>} cleaned
 * @returns {Generator<Message>}
 */
function* messagesIn({ text, escapingsAt }) {
  /** @type {() => Message} */
  const emptyMessage = () => ({ facts: {}, names: [], problem: null, escapings: 0, after: '' });
  let message = emptyMessage();
  /** @type {Statement | null} */
  let previous = null;
  for (const statement of statementsIn(text)) {
    const missing = statement.name === 'required' ? headlessBlock(previous, text.slice(0, statement.start)) : null;
    const isSameMessage = missing === null && previous !== null && continues(previous, statement);
    // A second half that is far from the first is not used, and is no refusal of its own either.
    const isStray = !isSameMessage && missing === null && statement.name === 'required' && previous?.name === 'missing';
    if (!isSameMessage && !isStray && previous !== null) {
      yield message;
      message = emptyMessage();
    }
    if (!isStray) {
      Object.assign(message.facts, statement.facts, missing && { missing });
      message.names.push(statement.name);
      message.after = statement.after;
      message.problem ??= statement.problem;
      message.escapings = Math.max(message.escapings, escapingsAt(statement.start));
    }
    previous = statement;
  }
  if (previous !== null) {
    yield message;
  }
}

/**
 * GitHub and taskgraph open every error alike. If what follows is not a refusal, this says so. Otherwise `null`.
 * @param {Message} message
 * @returns {OtherError | null}
 */
function otherErrorIn({ facts: { task }, names, after }) {
  if (!names.every(name => LAYOUTS[name].leadsTo)) {
    return null;
  }
  const subject = task === undefined ? 'one message' : `the message for the task ${quoted(task)}`;
  const [, code] = after.slice(0, LONGEST_ERROR).match(ERROR_CODE) ?? [];
  if (code !== undefined && code !== 'InsufficientScopes') {
    return { sentence: `${subject} is another error, ${code}, which is not about scopes`, mayBeRefusal: false };
  }
  return task === undefined ? null : { sentence: `${subject} is another error, or is cut short`, mayBeRefusal: true };
}

/**
 * A refusal, or else what is wrong with the message.
 * @param {Message} message
 * @returns {Refusal | string}
 */
function refusalIn({ facts: { clientId, held, missing, required, task }, names, problem }) {
  const origin = names.map(name => LAYOUTS[name].origin).find(Boolean) ?? null;
  const who = { clientId: clientId ?? null, held: held ?? null, task: task ?? null };
  if (missing !== undefined) {
    const parts = usableParts(missing, required);
    return parts.missing === null
      ? `${MISSING} may be cut short: nothing shows that its scope ends`
      : { ...who, ...parts, origin };
  }
  if (required === undefined || origin === null) {
    return problem ?? (required ? 'it is cut short at its beginning' : 'it is cut short before its scopes');
  }
  if (required.ending === 'open') {
    return `${REQUIRED} may be cut short: nothing shows that its scope ends`;
  }
  // Such a message gives what is required and what is held, so without the second we cannot tell what is missing.
  if (held === undefined && origin.listsHeld) {
    return problem ?? 'it does not have the list of held scopes';
  }
  return { ...who, missing: null, required: required.value, origin };
}

const KEYS_OF_COPIES = /** @type {const} */ (['missing', 'required', 'held', 'task']);

/**
 * Whether the second is the first again, perhaps with less of it.
 * @param {Refusal} a
 * @param {Refusal} b
 */
function areCopies(a, b) {
  const agreeOn = (/** @type {keyof Refusal} */ key) =>
    a[key] === null || b[key] === null || JSON.stringify(a[key]) === JSON.stringify(b[key]);
  const shareAHalf = (a.missing === null) === (b.missing === null);
  return a.clientId === b.clientId && shareAHalf && KEYS_OF_COPIES.every(agreeOn);
}

/**
 * @param {string} raw
 * @param {boolean} [isPasted] false for a whole log, in which a lone expression means nothing
 * @returns {Reading}
 */
function findRefusals(raw, isPasted = true) {
  const cleaned = clean(raw);
  /** @type {Reading} */
  const reading = { refusals: [], damage: [], otherErrors: [] };
  const { refusals, damage, otherErrors } = reading;
  /** @type {number | null} How often the last refusal was escaped. `null` once its copy has been seen, since it has only one. */
  let lastEscapings = null;
  for (const message of messagesIn(cleaned)) {
    const otherError = otherErrorIn(message);
    const refusal = refusalIn(message);
    const last = refusals[refusals.length - 1];
    if (otherError !== null) {
      otherErrors.push(otherError);
    } else if (typeof refusal === 'string') {
      damage.push(`cannot read refusal ${refusals.length + damage.length + 1}: ${refusal}`);
    } else if (lastEscapings !== null && lastEscapings !== message.escapings && areCopies(last, refusal)) {
      // A log often prints an error, and then the reply that it came in.
      last.held ??= refusal.held;
      last.required ??= refusal.required;
      last.task ??= refusal.task;
      lastEscapings = null;
    } else {
      refusals.push(refusal);
      lastEscapings = message.escapings;
    }
  }
  const hasHeading = refusals.length + damage.length + otherErrors.length > 0;
  const lone = isPasted && !hasHeading ? loneExpression(cleaned.text) : undefined;
  if (lone) {
    refusals.push({
      clientId: null,
      held: null,
      missing: lone.value,
      required: null,
      origin: LONE_EXPRESSION,
      task: null,
    });
  } else if (lone === null) {
    damage.push('the text has no heading, and its JSON is cut short, or is not the missing expression alone');
  }
  return reading;
}

module.exports = { findRefusals };
