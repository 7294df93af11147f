'use strict';

// Finds the refusals in a text, in four steps: clean it, find each fact by itself (facts.js, layouts.js), put
// together those of one message, and keep what can be trusted of that (halves.js).
//
// "Client ID a does not have sufficient scopes and is missing the following scopes: ```b:1``` This request requires…"
// has the facts `client`, `missing` and `required`. Each follows the one before it, so they are one message. With
// its end cut off it is still a refusal, whose `required` is null. Without a whole `b:1` it is damage.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Finding } from './facts.js' */
/** @import { Facts, Origin } from './layouts.js' */

const { clean } = require('./clean.js');
const { factsIn } = require('./facts.js');
const { trustedHalves } = require('./halves.js');
const { blockAtEnd, loneExpression } = require('./headless.js');
const { LAYOUTS, MISSING, REQUIRED } = require('./layouts.js');

/**
 * What a refusal says; `null` where it says nothing. It has `missing`, `required` or both.
 * @typedef {object} Refusal
 * @property {string | null} clientId
 * @property {string[] | null} held
 * @property {ScopeExpression | null} missing
 * @property {ScopeExpression | null} required
 * @property {Origin | null} origin
 */

/** @typedef {{ facts: Facts, names: string[], problem: string | null, escapings: number }} Message */

/** A heading further on than this belongs to some other message. */
const MOST_BETWEEN = 1000;
/** The second half of a sentence is this close to the first. */
const MOST_IN_SENTENCE = 100;
/** Three words, as in `and in another job`. A log's prefix has no such run. */
const REMARK = /[a-z] [a-z]{1,30} [a-z]/;
/** The one sentence that the GitHub service puts between its scopes and the refusal. */
const LEADING_TO = /The expansion of these scopes is not sufficient[^:]{0,100}:/;

/**
 * Whether a fact belongs to the same message as the one before it.
 * @param {Finding} previous
 * @param {Finding} finding
 */
function continues({ name: before, after: between }, { name, facts: { clientId } }) {
  if (!LAYOUTS[name].follows?.includes(before)) {
    return false;
  }
  // A worker's lists run up to the next heading.
  if (name === 'taskScopes' || name === 'workerEnd') {
    return true;
  }
  // The wrong holder could make a refusal seem granted, so any client but the service's own has to follow directly.
  const { service } = LAYOUTS[before];
  if (
    service &&
    clientId &&
    !clientId.includes(service) &&
    (before === 'hookEmail' || REMARK.test(between.replace(LEADING_TO, '')))
  ) {
    return false;
  }
  return between.length <= (before === 'client' ? MOST_IN_SENTENCE : MOST_BETWEEN);
}

/**
 * The block just before a second heading, unless that is the one which a first heading already has.
 * @param {Finding | null} previous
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
  /** @type {Message} */
  let message = { facts: {}, names: [], problem: null, escapings: 0 };
  /** @type {Finding | null} */
  let previous = null;
  for (const finding of factsIn(text)) {
    const missing = finding.name === 'required' ? headlessBlock(previous, text.slice(0, finding.start)) : null;
    const isSameMessage = missing === null && previous !== null && continues(previous, finding);
    // A second half that is far from the first is not used, and is no refusal of its own either.
    const isStray = !isSameMessage && missing === null && finding.name === 'required' && previous?.name === 'missing';
    if (!isSameMessage && !isStray && previous !== null) {
      yield message;
      message = { facts: {}, names: [], problem: null, escapings: 0 };
    }
    if (!isStray) {
      Object.assign(message.facts, finding.facts, missing && { missing });
      message.names.push(finding.name);
      message.problem ??= finding.problem;
      message.escapings = Math.max(message.escapings, escapingsAt(finding.start));
    }
    previous = finding;
  }
  if (previous !== null) {
    yield message;
  }
}

/**
 * A refusal, or else what is wrong with the message.
 * @param {Message} message
 * @returns {Refusal | string}
 */
function refusalOf({ facts: { clientId, held, missing, required }, names, problem }) {
  const origin = names.map(name => LAYOUTS[name].origin).find(Boolean) ?? null;
  const who = { clientId: clientId ?? null, held: held ?? null };
  if (missing !== undefined) {
    const halves = trustedHalves(missing, required);
    return halves.missing === null
      ? `${MISSING} may be cut short: nothing shows that its scope ends`
      : { ...who, ...halves, origin };
  }
  if (required === undefined || origin === null) {
    return problem ?? (required ? 'it is cut short at its beginning' : 'it is cut short before its scopes');
  }
  if (required.ending === 'open') {
    return `${REQUIRED} may be cut short: nothing shows that its scope ends`;
  }
  // These say what is missing only by saying what is held.
  if (held === undefined && (origin === 'worker' || origin === 'authorizedScopes')) {
    return problem ?? 'it does not have the list of held scopes';
  }
  return { ...who, missing: null, required: required.value, origin };
}

/**
 * Whether the second is the first again, perhaps with less of it.
 * @param {Refusal} a
 * @param {Refusal} b
 */
function areCopies(a, b) {
  const agreeOn = (/** @type {keyof Refusal} */ key) =>
    a[key] === null || b[key] === null || JSON.stringify(a[key]) === JSON.stringify(b[key]);
  const shareAHalf = (a.missing === null) === (b.missing === null);
  return a.clientId === b.clientId && shareAHalf && agreeOn('missing') && agreeOn('required') && agreeOn('held');
}

/**
 * The refusals that can be read, and what is wrong with each of the others.
 * @param {string} raw
 * @param {boolean} [isPasted] false for a whole log, in which a lone expression means nothing
 */
function findRefusals(raw, isPasted = true) {
  const cleaned = clean(raw);
  /** @type {{ refusals: Refusal[], damage: string[] }} */
  const { refusals, damage } = { refusals: [], damage: [] };
  /** @type {number | null} Those of the last refusal, unless its copy has been seen. */
  let lastEscapings = null;
  for (const message of messagesIn(cleaned)) {
    const [refusal, last] = [refusalOf(message), refusals[refusals.length - 1]];
    if (typeof refusal === 'string') {
      damage.push(`cannot read refusal ${refusals.length + damage.length + 1}: ${refusal}`);
    } else if (lastEscapings !== null && lastEscapings !== message.escapings && areCopies(last, refusal)) {
      // A log often prints an error, and then the reply that it came in.
      Object.assign(last, { held: last.held ?? refusal.held, required: last.required ?? refusal.required });
      lastEscapings = null;
    } else {
      refusals.push(refusal);
      lastEscapings = message.escapings;
    }
  }
  const lone = isPasted && refusals.length + damage.length === 0 ? loneExpression(cleaned.text) : undefined;
  if (lone) {
    refusals.push({ clientId: null, held: null, missing: lone.value, required: null, origin: 'expression' });
  } else if (lone === null) {
    damage.push('the text has no heading, and its JSON is cut short, or is not the missing expression alone');
  }
  return { refusals, damage };
}

module.exports = { findRefusals };
