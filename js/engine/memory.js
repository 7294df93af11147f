'use strict';

// Moves text and bytes in and out of WebAssembly's memory.

/** Jest's jsdom has no TextEncoder, and a polyfill may lack `encodeInto`. Then all text goes as UTF-16, slowly. */
function findEncoder() {
  try {
    const encoder = new TextEncoder();
    const { read, written } = encoder.encodeInto('a\xe9', new Uint8Array(4));
    return read === 2 && written === 3 ? encoder : null;
  } catch {
    return null;
  }
}

const encoder = findEncoder();

/** Every code unit is an argument, and arguments take stack. */
const UNITS_AT_ONCE = 4096;
/** Up to this many words, a loop is quicker than making a view. */
const LOOP_UP_TO = 32;
const CACHED_VIEWS = 16;

class Memory {
  #memory;
  #bytes = new Uint8Array();
  #words = new Int32Array();
  /** Rust asks for text in the same few places again and again, and making a view costs as much as filling it. */
  #views = new Array(CACHED_VIEWS);
  #viewStarts = new Array(CACHED_VIEWS).fill(0);

  /** @param {{ buffer: ArrayBuffer }} memory */
  constructor(memory) {
    this.#memory = memory;
  }

  /** Growing the memory empties every view of it. */
  #refresh() {
    const { buffer } = this.#memory;
    this.#bytes = new Uint8Array(buffer);
    this.#words = new Int32Array(buffer);
  }

  get words() {
    if (this.#words.length === 0) {
      this.#refresh();
    }
    return this.#words;
  }

  /**
   * @param {number} start an address, which arrives signed
   * @param {number} length
   */
  bytes(start, length) {
    if (this.#bytes.length === 0) {
      this.#refresh();
    }
    return this.#bytes.subarray(start >>> 0, (start >>> 0) + (length >>> 0));
  }

  /**
   * @param {number} start
   * @param {number} length
   */
  units(start, length) {
    return new Uint16Array(this.#memory.buffer, start >>> 0, length);
  }

  /**
   * False unless the text is ASCII and fits. Only then is UTF-8 exact: it loses lone surrogates.
   * @param {string} text
   * @param {number} start
   * @param {number} room
   */
  writeAscii(text, start, room) {
    if (encoder === null || text.length > room) {
      return false;
    }
    const slot = (start >>> 7) % CACHED_VIEWS;
    if (this.#viewStarts[slot] !== start || this.#views[slot].length !== room) {
      this.#views[slot] = this.bytes(start, room);
      this.#viewStarts[slot] = start;
    }
    const { read, written } = encoder.encodeInto(text, this.#views[slot]);
    return read === text.length && written === read;
  }

  /**
   * @param {number} start
   * @param {number} length
   * @param {number} unitSize
   */
  readString(start, length, unitSize) {
    const units = unitSize === 1 ? this.bytes(start, length) : this.units(start, length);
    let text = '';
    for (let at = 0; at < length; at += UNITS_AT_ONCE) {
      const piece = length > UNITS_AT_ONCE ? units.subarray(at, at + UNITS_AT_ONCE) : units;
      text += Reflect.apply(String.fromCharCode, null, piece);
    }
    return text;
  }

  /**
   * Writes the number of words to `target`, and then them.
   * @param {number} start
   * @param {number} length
   * @param {Int32Array} target
   */
  readWords(start, length, target) {
    const { words } = this;
    const first = start >>> 2;
    target[0] = length;
    if (length > LOOP_UP_TO) {
      target.set(words.subarray(first, first + length), 1);
      return;
    }
    for (let i = 0; i < length; i++) {
      target[i + 1] = words[first + i];
    }
  }
}

module.exports = { Memory };
