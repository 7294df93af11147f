'use strict';

// Finds refusals by the headings that services and workers write.

/** @import { ScopeExpression } from '../../index.js' */

const {
  Damage,
  MOST_BETWEEN,
  readAlternatives,
  readConjunction,
  readExpression,
  readScopeArray,
} = require('./blocks.js');
const { clean } = require('./clean.js');

/**
 * What a refusal says; `null` where it says nothing.
 * @typedef {object} Refusal
 * @property {string | null} clientId
 * @property {string[] | null} held
 * @property {ScopeExpression | null} missing
 * @property {ScopeExpression} required
 */

/** A space stands for any gap, since lines get wrapped, joined and quoted. */
const HEADINGS = {
  github: 'attempted to create a task for this event with the following scopes:',
  hook: 'The role `?(?<roleId>[^\\s`]{1,1000})`? does not have sufficient scopes to create the task:',
  client: 'Client ID (?<clientId>\\S{1,1000}) does not have sufficient scopes and',
  missing: 'is missing the following scopes:',
  required: 'This request requires the client to satisfy the following scope expression:',
  anonymous: 'This request requires Taskcluster credentials that satisfy the following scope expression:',
  worker: 'Feature \\S{1,100}(?: \\S{1,100}){0,4}? requires scopes:',
  workerHeld: 'but task only has scopes:',
  workerEnd: 'You probably should add some scopes',
};

const ANY_HEADING = new RegExp(
  Object.entries(HEADINGS)
    .map(([name, words]) => `(?<${name}>${words.replaceAll(' ', '[\\s>]{1,100}')})`)
    .join('|'),
  'g',
);

/** @typedef {{ kind: string, groups: Record<string, string>, body: string }} Section */

/** Reads sections in order. Each method starts at its layout's first heading. */
class Sections {
  /** @param {string} text */
  constructor(text) {
    const headings = [...text.matchAll(ANY_HEADING)];
    /** @type {Section[]} The next is the last. */
    this.pending = headings
      .map(({ 0: words, index, groups = {} }, i) => ({
        kind: Object.keys(HEADINGS).find(name => groups[name] !== undefined) ?? '',
        groups,
        body: text.slice(index + words.length, headings[i + 1]?.index),
      }))
      .reverse();
  }

  get next() {
    return this.pending.at(-1)?.kind;
  }

  /**
   * @param {string} kind
   * @param {string} [what] that section has
   */
  take(kind, what) {
    if (this.next !== kind) {
      throw new Damage(`it is cut short before ${what}`);
    }
    return /** @type {Section} */ (this.pending.pop());
  }

  /** @param {string} kind */
  required(kind) {
    return readExpression(this.take(kind, 'the required expression').body, 'the required expression', true);
  }

  /**
   * @param {string[] | null} held
   * @returns {Refusal}
   */
  ofClient(held) {
    const clientId = this.take('client', 'the missing scopes').groups.clientId.replace(/^`(.*)`$/, '$1');
    const { body } = this.take('missing', 'the missing scopes');
    const missing = readExpression(body, 'the missing expression', false);
    const required = this.required('required');
    if (typeof required === 'string' && required !== missing) {
      throw new Damage('the required scope is cut short, since it is not the missing one');
    }
    return { clientId, held, missing, required };
  }

  /** @returns {Refusal} */
  refusal() {
    switch (this.next) {
      case 'client':
        return this.ofClient(null);
      case 'github':
      case 'hook': {
        const { kind, groups, body } = this.take(this.next);
        const held = kind === 'hook' ? [`assume:${groups.roleId}`] : readScopeArray(body);
        if (kind === 'hook' && body.length > MOST_BETWEEN) {
          throw new Damage('it is cut short before the missing scopes');
        }
        return this.ofClient(held);
      }
      case 'anonymous':
        return { clientId: null, held: null, missing: null, required: this.required('anonymous') };
      case 'worker': {
        const required = readAlternatives(this.take('worker').body);
        const held = readConjunction(this.take('workerHeld', "the task's scopes").body);
        this.take('workerEnd', "the end of the task's scopes");
        return { clientId: null, held, missing: null, required };
      }
      default:
        this.pending.pop();
        throw new Damage('it is cut short at its beginning');
    }
  }

  /** Passes over the rest of a damaged refusal. */
  skipToNextStart() {
    while (['missing', 'required', 'workerHeld', 'workerEnd'].includes(this.next ?? '')) {
      this.pending.pop();
    }
  }
}

/**
 * The refusals that are whole, and what is wrong with each of the others.
 * @param {string} text
 */
function findRefusals(text) {
  const sections = new Sections(clean(text));
  /** @type {{ refusals: Refusal[], damage: string[] }} */
  const found = { refusals: [], damage: [] };
  for (let number = 1; sections.next !== undefined; number++) {
    try {
      found.refusals.push(sections.refusal());
    } catch (error) {
      if (!(error instanceof Damage)) {
        throw error;
      }
      found.damage.push(`cannot read refusal ${number}: ${error.message}`);
      sections.skipToNextStart();
    }
  }
  return found;
}

module.exports = { findRefusals };
