'use strict';

// The operations on JS values that src/host/wasm/ imports. Rust cannot hold a JS value, so it names one by a
// handle: its index among the values of the current call, which begin with the arguments. A handle below zero
// is a constant, or says that an exception is on its way.
//
// In the call `satisfiesExpression(set, e)`, the handles 0 and 1 are `set` and `e`. Rust calls `element(0, 0)`,
// which adds `set[0]` to the values and returns 2. If a getter throws instead, the exception waits in the call,
// Rust gets THROWN and returns it, and wasm.js throws the exception. wasm.js says what happens if a call is cut off.

/** @import { Memory } from './memory' */

/**
 * @typedef {object} Call
 * @property {any[]} values
 * @property {unknown} receiver
 * @property {{ value: unknown, isOurs: boolean } | null} exception what is on its way to the caller
 * @property {number} depth 1, or more for a call from a getter
 * @property {boolean} isWaiting whether Rust is waiting for an operation that can run the caller's code
 */

/**
 * @typedef {object} State
 * @property {Call} call
 * @property {Memory} memory
 * @property {string | null} panic
 */

// src/host/wasm/ has the same handles, types and END_BITS.
const HANDLES = { THROWN: -1, THIS: -2, UNDEFINED: -3, NULL: -4, FALSE: -5, TRUE: -6, GLOBAL: -7 };
const { THROWN, THIS, UNDEFINED, FALSE, TRUE } = HANDLES;
/** By the negative of their handles. */
const CONSTANTS = [undefined, undefined, undefined, undefined, null, false, true, globalThis];

/** In the order of their codes. */
const TYPES = ['string', 'number', 'object', 'null', 'undefined', 'boolean', 'symbol', 'function', 'bigint'];
const END_BITS = 28;
/** Descriptors are made from this without a prototype, from which they could inherit a `get`. */
const DATA_PROPERTY = { writable: true, enumerable: true, configurable: true };

/** Getters that call back in share Rust's stack, which is small. */
const MOST_NESTED_CALLS = 200;

/**
 * The error of a call whose instance was dropped under it.
 * @param {Call} call
 */
function nestedCallFailed({ depth, exception }) {
  if (depth < MOST_NESTED_CALLS) {
    return exception?.value ?? new Error('taskcluster-lib-scopes: a nested call failed');
  }
  // With the properties that Rust gives the errors for its own limits.
  const reason = `over the limit of ${MOST_NESTED_CALLS} nested calls`;
  const error = new RangeError(`taskcluster-lib-scopes: ${reason}`);
  return Object.assign(error, { path: '', reason, limit: MOST_NESTED_CALLS });
}

/** @param {unknown} value */
const typeCode = value =>
  typeof value === 'string' ? 0 : typeof value === 'number' ? 1 : TYPES.indexOf(value === null ? 'null' : typeof value);

const getByteLength = /** @type {() => number} */ (
  Object.getOwnPropertyDescriptor(ArrayBuffer.prototype, 'byteLength')?.get
);

/**
 * -1 unless the value is an ArrayBuffer, of any realm, and not shared.
 * @param {unknown} value
 */
function byteLength(value) {
  try {
    return typeof value === 'object' ? getByteLength.call(value) : -1;
  } catch {
    return -1;
  }
}

/** Rust has no entropy of its own here. Some sandboxes have no `crypto`. */
function randomSeed() {
  const seed = new Uint32Array(4);
  return globalThis.crypto?.getRandomValues?.(seed) ?? seed.map(() => Math.random() * 2 ** 32);
}

/**
 * @param {Call} call
 * @param {number} handle
 * @returns {any}
 */
const valueIn = (call, handle) =>
  handle >= 0 ? call.values[handle] : handle === THIS ? call.receiver : CONSTANTS[-handle];

/**
 * @param {State} state
 * @param {object} engine
 * @param {(name: string, handler: number) => Function} engine.makeFunction
 * @param {(table: ArrayBuffer, isNewest: boolean) => void} engine.onTableCopied
 */
function makeImports(state, { makeFunction, onTableCopied }) {
  /** @type {WeakMap<ArrayBuffer, number>} */
  const tableIds = new WeakMap();
  let lastTableId = 0;
  /** @type {Uint32Array | undefined} */
  let seed;
  /** @type {Int32Array<ArrayBufferLike>} A view of the buffer that took the last answer. */
  let answer = new Int32Array();
  /** @type {unknown} */
  let answerBuffer = answer.buffer;

  const at = (/** @type {number} */ handle) => valueIn(state.call, handle);

  /** @param {unknown} value */
  const hold = value => (value === true ? TRUE : value === false ? FALSE : state.call.values.push(value) - 1);

  /**
   * For an operation that can run the caller's code. What that throws must not pass through Rust, which
   * would skip destructors.
   * @param {(...handles: number[]) => unknown} operation
   * @returns {(a: number, b: number, c: number) => number}
   */
  const guarded = operation => (a, b, c) => {
    const { call } = state;
    let handle = THROWN;
    call.isWaiting = true;
    try {
      const result = operation(a, b, c);
      handle = state.call === call ? hold(result) : THROWN;
    } catch (value) {
      call.exception = { value, isOurs: false };
    }
    call.isWaiting = false;
    if (state.call !== call) {
      throw nestedCallFailed(call);
    }
    return handle;
  };

  /** @type {Record<string, (...numbers: number[]) => number | boolean | void>} */
  const imports = {
    type_of: value => typeCode(at(value)),
    byte_length: value => byteLength(at(value)),
    array_length: guarded(value => (Array.isArray(at(value)) ? at(value).length : undefined)),
    read_number(handle) {
      const value = at(handle);
      return typeof value === 'number' ? value : NaN;
    },
    string_length: value => (typeof at(value) === 'string' ? at(value).length : -1),

    /** A number that no other buffer ever has; 0 for any other value. */
    table_id(value) {
      const table = at(value);
      const id = tableIds.get(table);
      if (id !== undefined || byteLength(table) < 0) {
        return id ?? 0;
      }
      tableIds.set(table, ++lastTableId);
      return lastTableId;
    },

    /**
     * Tables outlive an instance and have hashes in them, so every instance gets the same seed. It is made on first
     * use, since Node is slow to load `crypto`.
     */
    seed: index => (seed ??= randomSeed())[index],

    has_own: guarded((object, key) => Object.hasOwn(at(object), at(key))),
    get: guarded((object, key) => at(object)[at(key)]),
    element: guarded((array, index) => at(array)[index]),
    define: guarded((object, key, value) =>
      Object.defineProperty(
        at(object),
        at(key),
        Object.assign(Object.create(null), DATA_PROPERTY, { value: at(value) }),
      ),
    ),
    apply: guarded((callee, receiver, args) => Reflect.apply(at(callee), at(receiver), at(args))),

    raise(exception) {
      const { call } = state;
      // An exception that `rescue` stopped is still the caller's own.
      call.exception = { value: at(exception), isOurs: !Object.is(call.exception?.value, at(exception)) };
    },
    rescue: () => (state.call.exception === null ? THROWN : hold(state.call.exception.value)),

    make_number: hold,
    make_function: (name, handler) => hold(makeFunction(at(name), handler)),
    make_string: (start, length, unitSize) => hold(state.memory.readString(start, length, unitSize)),
    make_buffer: (start, length) => hold(state.memory.bytes(start, length).slice().buffer),
    make_array(start, length) {
      const { words } = state.memory;
      const array = [];
      for (let i = 0; i < length; i++) {
        array.push(at(words[(start >>> 2) + i]));
      }
      return hold(array);
    },

    /**
     * The strings among some values as one, since each copy has a fixed cost; `undefined` past `most`
     * characters. For each value it writes `typeCode << END_BITS | end`.
     */
    join(start, length, ends, most) {
      const { call, memory } = state;
      const { words } = memory;
      let text = '';
      for (let i = 0; i < length; i++) {
        const value = valueIn(call, words[(start >>> 2) + i]);
        if (typeof value !== 'string') {
          words[(ends >>> 2) + i] = (typeCode(value) << END_BITS) | text.length;
        } else if (text.length + value.length > most) {
          return UNDEFINED;
        } else {
          text += value;
          words[(ends >>> 2) + i] = text.length;
        }
      }
      return hold(text);
    },

    /** The length; -1 unless it is an ASCII string that fits. */
    copy_ascii(string, start, room) {
      const text = at(string);
      return typeof text === 'string' && state.memory.writeAscii(text, start, room) ? text.length : -1;
    },
    copy_units(string, start, length) {
      const text = at(string);
      const units = state.memory.units(start, length);
      for (let i = 0; i < length; i++) {
        units[i] = text.charCodeAt(i);
      }
    },
    copy_bytes(buffer, start, length) {
      const id = tableIds.get(at(buffer));
      if (id !== undefined) {
        onTableCopied(at(buffer), id === lastTableId);
      }
      // A detached buffer has no bytes, and allows no view.
      if (length !== 0) {
        state.memory.bytes(start, length).set(new Uint8Array(at(buffer)));
      }
    },
    write_words(handle, start, length) {
      const buffer = at(handle);
      if (buffer !== answerBuffer) {
        if (byteLength(buffer) <= 0) {
          return false;
        }
        answer = new Int32Array(buffer, 0, byteLength(buffer) >>> 2);
        answerBuffer = buffer;
      }
      if (length >= answer.length) {
        return false;
      }
      state.memory.readWords(start, length, answer);
      return true;
    },
    panicked(start, length) {
      state.panic = state.memory.readString(start, length, 1);
    },
  };
  return imports;
}

module.exports = { HANDLES, MOST_NESTED_CALLS, makeImports, nestedCallFailed, valueIn };
