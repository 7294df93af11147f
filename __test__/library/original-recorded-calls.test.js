'use strict';

const assert = require('node:assert/strict');
const { testWithShared } = require('../support/shared');
const { lookUp, mainEntries } = require('../support/subjects');

for (const [entry, library] of mainEntries) {
  testWithShared(`${entry} replays the original's test suites`, 'vectors/original-suite.json', vectors => {
    assert.ok(vectors.length > 0);
    for (const vector of vectors) {
      const args = structuredClone(vector.args);
      const call = () => lookUp(library, vector.call)(...args);
      const label = JSON.stringify(vector);
      if (vector.throws) {
        assert.throws(call, vector.throws.message ? vector.throws : Error, label);
      } else {
        assert.deepEqual(call(), vector.returns, label);
      }
      assert.deepEqual(args, vector.argsAfter ?? vector.args, label);
    }
  });
}
