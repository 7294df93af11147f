'use strict';

// A row with a fourth column is a deliberate difference from a published version.

const { originals, testCases, throws } = require('../support/case-table');
const { mainEntries } = require('../support/subjects');

const INVALID = 'expected a valid scope expression';
const notValid = throws({
  name: 'AssertionError',
  code: 'ERR_ASSERTION',
  message: INVALID,
  actual: false,
  expected: true,
  operator: '==',
});
const plainInV10 = { v10: throws({ name: 'Error', message: INVALID }) };
const notLists = throws({
  name: 'Error',
  message: 'scopes must be an array of arrays of strings (disjunctive normal form)',
});
const typeError = throws(TypeError);

// prettier-ignore
testCases(mainEntries, {
  validScope: [
    ['printable ASCII', [' queue:*~'], true],
    ['empty', [''], true],
    ['long', ['a'.repeat(100_000)], true],
    ['long, invalid at the end', [`${'a'.repeat(100_000)}\n`], false],
    ['long, not ASCII at the end', [`${'a'.repeat(100_000)}\u012a`], false],
    ['newline', ['a\n'], false],
    ['delete', ['\x7f'], false],
    ['not ASCII', ['\u0161'], false],
    ['not a string', [['a']], false],
    ['no argument', [], false],
    ['extra arguments', ['a', 0, ['a']], true],
  ],
  patternMatch: [
    ['equal', ['a', 'a'], true],
    ['empty', ['', ''], true],
    ['prefix without a star', ['a', 'ab'], false],
    ['star matches nothing', ['a*', 'a'], true],
    ['bare star', ['*', ''], true],
    ['inner star is text', ['a*c', 'abc'], false],
    ['required star is text', ['ab', 'a*'], false],
    ['two stars match one', ['a**', 'a*'], true],
    ['two stars match what follows one', ['a**', 'a*x'], true],
    ['two stars are no wider', ['a**', 'ab'], false],
    ['star before a newline', ['a*\n', 'ab'], false],
    ['nothing is coerced', [['*'], 'a'], typeError, originals(true)],
  ],
  scopeCompare: [
    ['equal', ['a*', 'a*'], 0],
    ['star first', ['a*', 'a'], -1],
    ['star before lower code units', ['a(', 'a*'], 1],
    ['star before empty', ['*', ''], -1],
    ['only the final star is removed', ['a**', 'a('], 1],
    ['code units, not code points', ['\u{1f600}', '\uffff'], -1],
    ['not a string', ['a', 1], typeError],
  ],
  normalizeScopeSet: [
    ['empty', [[]], []],
    ['sorted', [['a*', 'a', 'ab', 'b', 'b']], ['a*', 'b']],
    ['unsorted gets one pass', [['ab', 'a*', 'b', 'ac', 'b']], ['ab', 'a*', 'b', 'ac', 'b']],
    ['two stars', [['a**', 'a*', 'ab']], ['a**', 'ab']],
    ['not an array', ['ab'], typeError, originals(['a', 'b'])],
  ],
  mergeScopeSets: [
    ['empty', [[], []], []],
    ['interleaved', [['a', 'c'], ['b', 'c']], ['a', 'b', 'c']],
    ['star covers both', [['a*', 'c'], ['ab', 'b']], ['a*', 'b', 'c']],
    ['repeats within one set stay', [['a', 'a', 'b*', 'bc'], []], ['a', 'a', 'b*']],
    ['unsorted', [['c', 'a'], ['b']], ['b', 'c', 'a']],
  ],
  scopeUnion: [
    ['empty', [[], []], []],
    ['unsorted', [['b', 'ab', 'b'], ['c', 'a*']], ['a*', 'b', 'c']],
  ],
  scopeIntersection: [
    ['one empty', [['*'], []], []],
    ['first set first', [['z', 'b*', 'a'], ['bc', 'a', 'z']], ['z', 'a', 'bc']],
    ['not normalized', [['a*', 'ab', 'ab'], ['*']], ['a*', 'ab']],
    ['two stars', [['a**'], ['a*']], ['a**', 'a*']],
    ['invalid scopes', [['\xe9'], ['*']], ['\xe9'], { v10: notLists }],
    ['a non-string beside an empty set', [[1], []], typeError, { v10: notLists, v11: [] }],
  ],
  validExpression: [
    ['bare scope', ['a'], true],
    ['empty lists', [{ AllOf: [{ AnyOf: [] }] }], true],
    ['invalid scope', [{ AllOf: ['\n'] }], notValid, plainInV10],
    ['no operator', [{}], notValid, plainInV10],
    ['another key', [{ AllOf: [], note: 1 }], notValid, plainInV10],
    ['both operators', [{ AllOf: [], AnyOf: [] }], notValid, plainInV10],
    ['null', [null], notValid, originals(typeError)],
    ['operator is not an array', [{ AnyOf: 'a' }], notValid, originals(typeError)],
    ['hole', [{ AllOf: [,] }], notValid, originals(true)],
  ],
  satisfiesExpression: [
    ['empty AllOf', [[], { AllOf: [] }], true],
    ['empty AnyOf', [['*'], { AnyOf: [] }], false],
    ['empty AllOf inside AnyOf', [[], { AnyOf: ['a', { AllOf: [] }] }], true],
    ['one of AllOf missing', [['a'], { AllOf: ['a', 'b'] }], false],
    ['no operator', [['*'], {}], false],
    ['an array has no operator', [['*'], ['a']], false],
    ['another key', [['a'], { AllOf: ['a'], note: 1 }], true],
    ['invalid scopes match too', [['\n*'], '\n\u0161'], true],
    ['set is not an array', ['*', 'a'], throws({ name: 'AssertionError', code: 'ERR_ASSERTION', message: 'Scopeset must be an array.' }),
      { v10: throws({ name: 'Error', message: 'Scopeset must be an array.' }) }],
    ['held non-string', [[['*']], 'a'], false, originals(true)],
    ['hole', [[], { AllOf: [,] }], typeError, originals(true)],
    ['both operators', [['a'], { AllOf: ['b'], AnyOf: ['a'] }], typeError, originals(true)],
    ['bad node after a match', [['a'], { AnyOf: ['a', null] }], typeError, originals(true)],
  ],
  scopesSatisfying: [
    ['required scope, not the held one', [['a*'], 'ab'], ['ab']],
    ['unsatisfied', [['a'], 'b'], undefined],
    ['empty AllOf', [[], { AllOf: [] }], []],
    ['every satisfied branch', [['*'], { AnyOf: ['c', 'ab', 'a*', 'c'] }], ['a*', 'c']],
    ['nothing of a failed branch', [['a', 'c'], { AnyOf: [{ AllOf: ['a', 'b'] }, 'c'] }], ['c']],
    ['no operator', [['*'], { AllOf: [{}] }], undefined],
  ],
  removeGivenScopes: [
    ['satisfied', [['a*'], { AllOf: ['ab'] }], null],
    ['bare scope', [[], 'a'], 'a'],
    ['collapses', [['a'], { AllOf: ['a', { AnyOf: ['b'] }] }], 'b'],
    ['keeps order and repeats', [['a'], { AllOf: ['c', 'a', 'b', 'c'] }], { AllOf: ['c', 'b', 'c'] }],
    ['empty AnyOf', [['*'], { AnyOf: [] }], { AnyOf: [] }],
    ['no operator', [['a'], { AnyOf: ['a', {}] }],
      throws({ name: 'Error', message: `removeGivenScopes ${INVALID}`, expression: { AnyOf: ['a', {}] } })],
  ],
  simplifyScopeExpression: [
    ['AllOf is flattened and normalized', [{ AllOf: ['b', { AllOf: ['ab', 'a*'] }] }], { AllOf: ['a*', 'b'] }],
    ['AnyOf is not normalized', [{ AnyOf: ['ab', 'a*', 'ab'] }], { AnyOf: ['a*', 'ab'] }],
    ['collapsed AllOf stays last', [{ AnyOf: [{ AllOf: ['a'] }, 'b', 'a'] }], { AnyOf: ['a', 'b', 'a'] }],
    ['repeated lists', [{ AllOf: [{ AnyOf: ['a', 'b'] }, { AnyOf: ['b', 'a'] }] }], { AnyOf: ['a', 'b'] }],
    ['invalid', [{ AnyOf: [1] }], throws({ name: 'Error', message: 'Cannot simplify invalid scope expression' })],
    ['inner AnyOf collapses', [{ AnyOf: ['a', { AnyOf: ['b'] }] }], { AnyOf: ['a', 'b'] }, { v11: typeError }],
    ['only AnyOf collapses', [{ AnyOf: [{ AnyOf: ['b'] }] }], 'b', { v11: undefined }],
    ['inner AnyOf collapses to AllOf', [{ AnyOf: ['a', { AnyOf: [{ AllOf: ['b', 'c'] }] }] }],
      { AnyOf: ['a', { AllOf: ['b', 'c'] }] }, { v11: typeError }],
  ],
  'simplifyScopeExpression.isScope': [['scope', ['a'], true], ['list', [{ AllOf: [] }], false]],
  'simplifyScopeExpression.isAnyOf': [['AnyOf', [{ AnyOf: ['a'] }], ['a']], ['scope', ['a'], undefined], ['null', [null], typeError]],
  'simplifyScopeExpression.isAllOf': [['AllOf', [{ AllOf: [] }], []], ['AnyOf', [{ AnyOf: [] }], undefined]],
  'simplifyScopeExpression.divideSubexpressions': [
    ['groups without repeats', [['b', { AllOf: ['x'] }, 'a', { AnyOf: ['x'] }, 'b', { AllOf: ['x'] }]],
      { scopes: ['a', 'b'], anyOfs: [{ AnyOf: ['x'] }], allOfs: [{ AllOf: ['x'] }] }],
  ],
  scopeMatch: [
    ['one list in full', [['a*'], [['b'], ['ab', 'ac']]], true],
    ['no list in full', [['a'], [['a', 'b']]], false],
    ['no lists', [['*'], []], false],
    ['an empty list', [[], [[]]], true],
    ['one layer', [['a'], ['a']], notLists],
    ['three layers', [['a'], [[['a']]]], notLists],
    ['invalid scope after a match', [['a'], [['a'], ['\n']]], notLists],
    ['hole', [[], [[,]]], notLists, { v10: true }],
    ['set is not an array', ['*', [['a']]], typeError],
  ],
  validateScopeSets: [
    ['valid', [[['a'], []]], true, { v10: undefined }],
    ['not an array', ['a'], notLists],
    ['invalid scope', [[['\n']]], notLists],
  ],
});
