'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { lookUp, original10, original11 } = require('./subjects');

class Throws {
  constructor(error) {
    this.error = error;
  }
}

/** Expects an error that matches as in `assert.throws`. */
const throws = error => new Throws(error);

function verify(call, args, expected) {
  const run = () => call(...structuredClone(args));
  if (expected instanceof Throws) {
    assert.throws(run, expected.error);
  } else {
    assert.deepEqual(run(), expected);
  }
}

/**
 * Runs rows of `[name, args, expected, differences]` against our entries and against each published
 * version that has the function. `differences` gives what `v10` or `v11` does instead, if not the same.
 */
function testCases(entries, table) {
  for (const [name, rows] of Object.entries(table)) {
    for (const [label, args, expected, differences = {}] of rows) {
      test(`${name}: ${label}`, () => {
        entries.forEach(([, library]) => verify(lookUp(library, name), args, expected));
        for (const [version, library] of Object.entries({ v10: original10, v11: original11 })) {
          if (lookUp(library, name)) {
            verify(lookUp(library, name), args, version in differences ? differences[version] : expected);
          }
        }
      });
    }
  }
}

/** A difference that both published versions show. */
const originals = result => ({ v10: result, v11: result });

module.exports = { originals, testCases, throws };
