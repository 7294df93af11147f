'use strict';

// Keeps what Rust made of each list of role-triggering scopes.

/**
 * @typedef {object} Expansion
 * @property {ArrayBuffer} table
 * @property {string[]} scopes the same, as strings
 */

/** @typedef {Map<string | null, any>} Node leads by each next scope to a node, and by `null` to an expansion */

/** Past this the cache starts again, since an expansion is cheap enough to make that recency is not worth tracking. */
const MOST_BYTES = 32 << 20;
/** What V8 takes at most for a small Map, or for an array and a buffer without their contents. */
const OVERHEAD_BYTES = 256;

/**
 * A caller's string may be a slice of a large text, which it keeps alive. This copy holds nothing else.
 * @param {string} text
 * @returns {string}
 */
const detached = text => JSON.parse(JSON.stringify(text));

class ExpansionCache {
  /** @type {Node} */
  #root = new Map();
  #bytes = 0;

  /**
   * @param {readonly string[]} triggers
   * @returns {Expansion | undefined}
   */
  get(triggers) {
    let node = this.#root;
    for (let i = 0; i < triggers.length && node !== undefined; i++) {
      node = node.get(triggers[i]);
    }
    return node?.get(null);
  }

  /**
   * @param {readonly string[]} triggers
   * @param {Expansion} expansion
   */
  set(triggers, expansion) {
    // An entry takes about three times its table: the table itself, and twice that for the array, whose slots have
    // eight bytes where the table's numbers have four.
    const bytes = triggers.reduce(
      (sum, trigger) => sum + OVERHEAD_BYTES + 2 * trigger.length,
      2 * OVERHEAD_BYTES + 3 * expansion.table.byteLength,
    );
    if (bytes > MOST_BYTES) {
      return;
    }
    if ((this.#bytes += bytes) > MOST_BYTES) {
      this.#root = new Map();
      this.#bytes = bytes;
    }
    let node = this.#root;
    for (const trigger of triggers) {
      node = node.get(trigger) ?? node.set(detached(trigger), new Map()).get(trigger);
    }
    node.set(null, expansion);
  }
}

module.exports = { ExpansionCache };
