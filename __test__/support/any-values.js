'use strict';

// Arguments that are often nearly right, and sometimes anything at all.

const fc = require('fast-check');
const { pieces } = require('./arbitraries');

const junk = fc.anything({
  maxDepth: 1,
  withBigInt: true,
  withBoxedValues: true,
  withDate: true,
  withMap: true,
  withNullPrototype: true,
  withSet: true,
  withSparseArray: true,
  withTypedArray: true,
});
const scope = pieces('a*', 2);
const mostly = arbitrary => fc.oneof({ weight: 6, arbitrary }, junk);

const { value } = fc.letrec(tie => ({
  list: mostly(fc.oneof(fc.array(tie('value'), { maxLength: 3 }), fc.sparseArray(scope, { maxLength: 3 }))),
  value: fc.oneof(
    { maxDepth: 4 },
    mostly(scope),
    tie('list'),
    fc.dictionary(fc.constantFrom('AllOf', 'AnyOf', 'other'), tie('list'), { maxKeys: 2 }),
  ),
}));
const set = mostly(fc.array(mostly(scope), { maxLength: 4 }));
const lists = mostly(fc.array(fc.oneof(set, value), { maxLength: 2 }));

module.exports = { lists, mostly, scope, set, value };
