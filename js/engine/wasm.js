'use strict';

// Runs the same Rust as WebAssembly. An instance holds nothing that cannot be made again, so one that
// has gone wrong or grown large is dropped, and the next call starts another.
//
// A call can end at any point without running `catch` or `finally`, as under a `vm` timeout or Ctrl-C. So nothing is
// cleaned up on the way out. `state.call` stays set until a call ends well, and the next call looks at what it finds:
//
//   no call            Rust is at rest. The call goes ahead.
//   one that waits     Rust is waiting for a getter, which has called back in, or was interrupted. Either way Rust's
//                      memory is in order, so the call goes ahead on top of it.
//   any other          Rust was stopped half way. The instance is dropped, and the call gets a new one.
//
// A call that was under way in a dropped instance fails when its getter returns. For example, a getter makes a second
// call, which panics. The getter catches that error, but `guarded` in imports.js finds that `state.call` is no longer
// its own call, and throws in place of going back to Rust.

/** @import { Call, State } from './imports' */

const { HANDLES, MOST_NESTED_CALLS, makeImports, nestedCallFailed, valueIn } = require('./imports.js');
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

/**
 * @param {string} text the module
 * @returns {import('./types').Engine}
 */
function startWasm(text) {
  const module = new WebAssembly.Module(textToBytes(text));
  /** @type {Call} */
  const noCall = { values: [], receiver: undefined, exception: null, depth: 0, isWaiting: true };
  // Even an empty WebAssembly.Memory would reserve gigabytes of address space.
  const noMemory = new Memory({ buffer: new ArrayBuffer(0) });
  /** @type {State} */
  const state = { call: noCall, memory: noMemory, panic: null };
  /** @type {Exports | null} */
  let instance = null;
  let isCheckQueued = false;
  let collectedBytes = 0;

  function dropInstance() {
    instance = null;
    collectedBytes = 0;
    Object.assign(state, { call: noCall, memory: noMemory, panic: null });
  }

  /** Runs from the event loop, where no call is under way. One that seems to be was interrupted, and holds memory. */
  function dropIfInterrupted() {
    isCheckQueued = false;
    if (state.call !== noCall) {
      dropInstance();
    }
  }

  // Rust clears its copies only as new ones arrive, so in a quiet process they would outlast their owners.
  const tables = new FinalizationRegistry((/** @type {number} */ bytes) => {
    dropIfInterrupted();
    collectedBytes += bytes;
    if (instance !== null && excessBytes() > 0 && 2 * collectedBytes > instance.table_bytes()) {
      dropInstance();
    }
  });
  const watched = new WeakSet();

  const imports = makeImports(state, {
    onTableCopied(table, isNewest) {
      // Watching a table delays its collection, so most are not watched. A huge one is. So is one that is not the
      // newest: it is being copied in for a second time, and so is long-lived.
      if ((!isNewest || table.byteLength > KEEP_BYTES / 2) && !watched.has(table)) {
        watched.add(table);
        tables.register(table, table.byteLength);
      }
    },
    makeFunction(name, handler) {
      /** @type {(this: unknown, ...values: unknown[]) => unknown} */
      const exported = function (...values) {
        return run(handler, values, this, exported);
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

  function prepareForCallOnTop() {
    if (!state.call.isWaiting || state.call.depth >= MOST_NESTED_CALLS) {
      dropInstance();
    } else if (!isCheckQueued) {
      Promise.resolve().then(dropIfInterrupted);
      isCheckQueued = true;
    }
  }

  /**
   * @param {number | null} handler `null` to load the exports
   * @param {unknown[]} values
   * @param {unknown} receiver
   * @param {Function} entry where an error's stack is to start
   */
  function run(handler, values, receiver, entry) {
    if (state.call !== noCall) {
      prepareForCallOnTop();
    }
    const exports = (instance ??= startInstance());
    const outer = state.call;
    /** @type {Call} */
    const call = { values, receiver, exception: null, depth: outer.depth + 1, isWaiting: false };
    let handle;
    state.call = call;
    try {
      handle = handler === null ? exports.load() : exports.enter(handler, values.length);
    } catch (error) {
      const { panic } = state;
      dropInstance();
      // Rust traps when it panics, and when an allocation is refused.
      const isTrap = error instanceof WebAssembly.RuntimeError;
      throw isTrap ? new Error(`taskcluster-lib-scopes: ${panic ?? 'out of memory'}`, { cause: error }) : error;
    }
    if (state.call !== call) {
      throw nestedCallFailed(call);
    }
    if (outer === noCall && isBloated(exports)) {
      dropInstance();
    }
    state.call = outer;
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
  run(null, [], engine, startWasm);
  return engine;
}

module.exports = { startWasm };
