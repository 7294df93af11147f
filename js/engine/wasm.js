'use strict';

// Runs the same Rust as WebAssembly. An instance holds nothing that cannot be made again, so one that
// has gone wrong or grown large is dropped, and the next call starts another.
//
//   State     It shows as            What moves it on
//   none      instance === null      A call starts an instance: running.
//   running   depth > 0              A getter may call back in, which only adds to the depth.
//                                    The outermost call ends: idle, or none if the memory is bloated.
//                                    Rust traps, or the JS stack overflows inside it: broken.
//   idle      depth === 0            A call: running. Half its copies of tables lose their owners: none.
//   broken    state.isBroken         Rust's stack pointer is now wrong, so no Rust may run. New calls are
//                                    refused, and imports.js fails those under way. The outermost ends: none.
//
// For example, a call reads a getter, which makes a second call, which panics. The second call throws, and
// the instance is broken. The getter catches that error and returns, but `guarded` in imports.js throws in
// place of going back to Rust. So the first call fails too, and a third starts a new instance.

/** @import { Call, State } from './imports' */

const { HANDLES, makeImports, valueIn } = require('./imports.js');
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

/** With the properties that Rust gives the errors for its own limits. */
function tooNested() {
  const reason = `over the limit of ${MOST_NESTED_CALLS} nested calls`;
  const error = new RangeError(`taskcluster-lib-scopes: ${reason}`);
  return Object.assign(error, { path: '', reason, limit: MOST_NESTED_CALLS });
}

/**
 * @param {string} text the module
 * @returns {import('./types').Engine}
 */
function startWasm(text) {
  const module = new WebAssembly.Module(textToBytes(text));
  /** @type {Call} */
  const noCall = { values: [], receiver: undefined, exception: null };
  // Even an empty WebAssembly.Memory would reserve gigabytes of address space.
  const noMemory = new Memory({ buffer: new ArrayBuffer(0) });
  /** @type {State} */
  const state = { call: noCall, memory: noMemory, isBroken: false, panic: null };
  /** @type {Exports | null} */
  let instance = null;
  let depth = 0;
  let collectedBytes = 0;

  function dropInstance() {
    instance = null;
    collectedBytes = 0;
    Object.assign(state, { memory: noMemory, isBroken: false, panic: null });
  }

  // Rust clears its copies only as new ones arrive, so in a quiet process they would outlast their owners.
  const tables = new FinalizationRegistry((/** @type {number} */ bytes) => {
    collectedBytes += bytes;
    if (instance !== null && excessBytes() > 0 && 2 * collectedBytes > instance.table_bytes()) {
      dropInstance();
    }
  });
  const watched = new WeakSet();

  const imports = makeImports(state, {
    onTableCopied(table, isNewest) {
      // Watching a table delays its collection, so it is only for those that are huge or have come back.
      if ((!isNewest || table.byteLength > KEEP_BYTES / 2) && !watched.has(table)) {
        watched.add(table);
        tables.register(table, table.byteLength);
      }
    },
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
        : tooNested();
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
    if (handle !== HANDLES.THROWN) {
      return valueIn(call, handle);
    }
    if (call.exception?.isOurs) {
      // Rust's frames would crowd the caller's out.
      Error.captureStackTrace?.(/** @type {Error} */ (call.exception.value), entry);
    }
    throw call.exception?.value;
  }

  function excessBytes() {
    return 4 * state.memory.words.length - KEEP_BYTES;
  }

  /** @param {Exports} exports */
  function isBloated(exports) {
    return excessBytes() > 0 && excessBytes() > 2 * exports.table_bytes();
  }

  const engine = /** @type {import('./types').Engine} */ ({});
  run(null, { values: [], receiver: engine, exception: null }, startWasm);
  return engine;
}

module.exports = { startWasm };
