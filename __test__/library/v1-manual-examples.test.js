'use strict';

// Every example of the 1.x manual. A fourth column says where the published versions contradict it.

const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const { originals, testCases, throws } = require('../support/case-table');
const { eachCase } = require('../support/cases');
const { allEntries, v1Entries } = require('../support/subjects');

const refused = throws(Error);
const abOrC = [['a', 'b'], ['c']];
const myScopes = ['queue:create-task:aws-provisioner-v1/*', 'secrets:get:garbage/my-secrets/*'];

// prettier-ignore
describe('on both entries', () => {
  testCases(allEntries, {
    validScope: [['dots', ['...'], true]],
    validExpression: [
      ['nested', [{ AnyOf: [{ AllOf: ['a', 'b'] }, { AllOf: ['c'] }] }], true],
      ['empty object', [{}], refused],
    ],
    validateScopeSets: [['two layers', [abOrC], true, { v10: undefined }]],
    satisfiesExpression: [
      ['prefix', [['abc*'], { AnyOf: ['abcd'] }], true],
      ['no match', [['abc*'], { AnyOf: ['def'] }], false],
      ['nested', [['abc*'], { AnyOf: [{ AllOf: ['abcdef'] }, 'def'] }], true],
    ],
    removeGivenScopes: [['satisfied', [['abc'], { AnyOf: ['abc'] }], null]],
    scopeMatch: [
      ['worker and secret', [myScopes, [['queue:create-task:aws-provisioner-v1/my-worker', 'secrets:get:garbage/my-secrets/xx'], ['some-other-scope']]], true],
      ['star', [['*'], abOrC], true],
      ['second list', [['c'], abOrC], true],
      ['first list', [['a', 'b'], abOrC], true],
      ['first list by prefix', [['a*', 'b'], abOrC], true],
      ['half a list', [['b'], abOrC], false],
      ['assume: is not expanded', [['assume:admin'], abOrC], false],
    ],
    scopeIntersection: [['prefix', [['bar:*'], ['foo:x', 'bar:x']], ['bar:x']]],
    scopeUnion: [['overlap', [['xyz', 'ab*'], ['abcd']], ['ab*', 'xyz']]],
    scopeCompare: [['a* before a', ['a*', 'a'], -1], ['a* before ax', ['a*', 'ax'], -1]],
    normalizeScopeSet: [
      ['superfluous scope', [['ab*', 'abcd', 'xyz']], ['ab*', 'xyz']],
      ['after sorting', [['a*', 'a', 'ab', 'b']], ['a*', 'b']],
    ],
    mergeScopeSets: [['sorted sets', [['a*', 'c'], ['ab', 'b']], ['a*', 'b', 'c']]],
  });
});

// prettier-ignore
describe('on /v1 alone', () => {
  testCases(v1Entries, {
    validExpression: [
      ['empty list', [{ AnyOf: [] }], throws({ name: 'AssertionError', path: '' }), originals(true)],
      ['empty inner list', [{ AnyOf: ['a', { AllOf: [] }] }], throws({ path: 'AnyOf[1]' }), originals(true)],
    ],
    removeGivenScopes: [
      ['list of one', [['abc'], { AllOf: [{ AnyOf: ['abc'] }, 'def'] }], { AllOf: ['def'] }, originals('def')],
      ['nested lists of one', [[], { AllOf: [{ AnyOf: ['a'] }] }], { AllOf: [{ AnyOf: ['a'] }] }, originals('a')],
    ],
    validateScopeSets: [
      ['one layer', [['abc', 'def']], true, { v10: refused }],
      ['three layers', [[['a', ['b', 'c']]]], true, { v10: refused }],
      ['deep invalid scope', [[['a', ['\n']]]], refused],
      ['bare scope', ['a'], refused],
    ],
    scopeMatch: [
      ['third layer is OR', [['a', 'c'], [['a', ['b', 'c']]]], true, { v10: refused }],
      ['second layer is AND', [['c'], [['a', ['b', 'c']]]], false, { v10: refused }],
      ['fourth layer is AND', [['a'], [[[['a', 'b']]]]], false, { v10: refused }],
    ],
  });

  test('the two styles are pairwise the same', () => {
    const pairs = [
      [{ AnyOf: ['abc', 'def'] }, ['abc', 'def']],
      [{ AnyOf: [{ AllOf: ['abc'] }, { AllOf: ['def'] }] }, [['abc'], ['def']]],
      [{ AllOf: ['abc', 'def'] }, [['abc', 'def']]],
    ];
    eachCase(v1Entries, ([, library]) => {
      eachCase([[], ['abc'], ['def'], ['abc', 'def']], (held) => {
        pairs.forEach(([newStyle, oldStyle]) => assert.equal(library.scopeMatch(held, oldStyle), library.satisfiesExpression(held, newStyle)));
      });
    });
  });
});
