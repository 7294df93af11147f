'use strict';

// Runs the same Rust as WebAssembly. An instance holds nothing that cannot be made again, so one that
// has trapped or grown large is dropped, and the next call starts another.

/** @import { Call, State } from './imports' */

const { THROWN, makeImports, valueIn } = require('./imports.js');
const { Memory } = require('./memory.js');
const { textToBytes } = require('./module-text.js');

/**
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {() => void} start
 * @property {() => number} load
 * @property {(handler: number, count: number) => number} enter
 * @property {() => number} table_bytes
 */

/** Memory never shrinks. An instance may keep this much, and twice its copies of tables. */
const KEEP_BYTES = 16 << 20;
/** Getters that call back in share Rust's stack, which is small. */
const MOST_NESTED_CALLS = 200;

/**
 * @param {string} text the module
 * @returns {import('./types').Engine}
 */
function startWasm(text) {
  const module = new WebAssembly.Module(textToBytes(text));
  /** @type {Call} */
  const noCall = { values: [], receiver: undefined, exception: null };
  const noMemory = new Memory(new WebAssembly.Memory({ initial: 0, maximum: 0 }));
  /** @type {State} */
  const state = { call: noCall, memory: noMemory, isBroken: false, panic: null };
  /** @type {Exports | null} */
  let instance = null;
  let depth = 0;

  function dropInstance() {
    instance = null;
    Object.assign(state, { memory: noMemory, isBroken: false, panic: null });
  }

  // The copy of a huge table would otherwise outlast its owner.
  const hugeTables = new FinalizationRegistry(dropInstance);

  const imports = makeImports(state, {
    onTable: table => table.byteLength > KEEP_BYTES / 2 && hugeTables.register(table, null),
    makeFunction(name, handler) {
      /** @type {(this: unknown, ...values: unknown[]) => unknown} */
      const exported = function (...values) {
        return run(handler, { values, receiver: this, exception: null }, exported);
      };
      return Object.defineProperty(exported, 'name', { value: name });
    },
  });

  function startInstance() {
    const exports = /** @type {Exports} */ (new WebAssembly.Instance(module, { js: imports }).exports);
    exports.start();
    state.memory = new Memory(exports.memory);
    return exports;
  }

  /**
   * @param {number | null} handler `null` to load the exports
   * @param {Call} call
   * @param {Function} entry where an error's stack is to start
   */
  function run(handler, call, entry) {
    if (state.isBroken || depth >= MOST_NESTED_CALLS) {
      throw state.isBroken
        ? new Error('taskcluster-lib-scopes: called from within a call that has failed')
        : new RangeError(`taskcluster-lib-scopes: over the limit of ${MOST_NESTED_CALLS} nested calls`);
    }
    const exports = (instance ??= startInstance());
    const outer = state.call;
    let handle;
    state.call = call;
    depth++;
    try {
      handle = handler === null ? exports.load() : exports.enter(handler, call.values.length);
    } catch (error) {
      state.isBroken = true;
      // Rust traps when it panics, and when an allocation is refused.
      const isTrap = error instanceof WebAssembly.RuntimeError;
      throw isTrap ? new Error(`taskcluster-lib-scopes: ${state.panic ?? 'out of memory'}`, { cause: error }) : error;
    } finally {
      state.call = outer;
      if (--depth === 0) {
        // The stack may be full, so the instance goes before any function is called.
        instance = state.isBroken ? null : exports;
        state.isBroken = false;
        if (instance === null || isBloated(exports)) {
          dropInstance();
        }
      }
    }
    if (handle !== THROWN) {
      return valueIn(call, handle);
    }
    if (call.exception?.isOurs) {
      // Rust's frames would crowd the caller's out.
      Error.captureStackTrace?.(/** @type {Error} */ (call.exception.value), entry);
    }
    throw call.exception?.value;
  }

  /** @param {Exports} exports */
  function isBloated(exports) {
    const excess = 4 * state.memory.words.length - KEEP_BYTES;
    return excess > 0 && excess > 2 * exports.table_bytes();
  }

  const engine = /** @type {import('./types').Engine} */ ({});
  run(null, { values: [], receiver: engine, exception: null }, startWasm);
  return engine;
}

module.exports = { startWasm };
