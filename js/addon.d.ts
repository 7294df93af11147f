// What the .node file exports.

import type * as main from '../index.js';
import type * as v1 from '../v1.js';

/** A scope, a list token, the length of a call's first part, or a table. */
export type Value = string | number | ArrayBuffer;

/** `undefined` when the answer is in the buffer that was passed as `this`. */
export type Reply = ArrayBuffer | undefined;

export type PackedFunction<T> = (this: ArrayBuffer, ...values: (Value | Value[])[]) => T;

type Dialect = 'validExpression' | 'removeGivenScopes' | 'scopeMatch' | 'validateScopeSets';

export type Addon = Pick<typeof main, keyof typeof v1> & {
  internal: {
    limits: Record<'depth' | 'nodes' | 'scopes' | 'characters', number>;
    v1: Pick<typeof v1, Dialect>;
    packed: {
      normalize: PackedFunction<Reply>;
      merge: PackedFunction<Reply>;
      sortAndUnite: PackedFunction<Reply>;
      intersect: PackedFunction<Reply>;
      satisfies: PackedFunction<boolean>;
      satisfiesValid: PackedFunction<boolean | null>;
      satisfying: PackedFunction<Reply | null>;
      missing: PackedFunction<Reply | null>;
      missingKeepingLists: PackedFunction<Reply | null>;
      validate: PackedFunction<true | null>;
      simplify: PackedFunction<Reply | null>;
      compileSet: PackedFunction<[table: ArrayBuffer, normalized: Reply]>;
      satisfiesShortScope(table: ArrayBuffer, scope: string): boolean | null;
      unsatisfied: PackedFunction<Reply>;
    };
  };
};
