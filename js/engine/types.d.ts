// What an engine exports. src/binding/ defines it.

import type * as main from '../../index.js';
import type * as v1 from '../../v1.js';

/** A scope, a list token, the length of a call's first part, or a table. */
export type Value = string | number | ArrayBuffer;

/** `undefined` when the answer is in the buffer that was passed first. */
export type Reply = ArrayBuffer | undefined;

export type PackedFunction<T> = (bufferOrAllValues: ArrayBuffer | Value[], ...values: Value[]) => T;

export type CompiledRoles = [table: ArrayBuffer, knownScopes: string[]];

type Dialect = 'validExpression' | 'removeGivenScopes' | 'scopeMatch' | 'validateScopeSets';

export type Functions = Pick<typeof main, keyof typeof v1>;

export type Engine = Functions & {
  internal: {
    version: string;
    limits: Record<'depth' | 'nodes' | 'scopes' | 'characters', number>;
    v1: Pick<typeof v1, Dialect>;
    scopeSet: {
      satisfies: typeof main.satisfiesExpression;
      satisfying: typeof main.scopesSatisfying;
      missing: typeof main.removeGivenScopes;
    };
    roles: {
      fromObjects(roles: unknown): CompiledRoles;
      checkJsonSize(start: ArrayBuffer, length: number): void;
      fromJson(bytes: unknown): CompiledRoles;
      expand(table: ArrayBuffer, scopes: readonly string[]): [expansion: ArrayBuffer, others: string[]];
      unite: PackedFunction<Reply>;
      explain(table: ArrayBuffer, scopes: readonly string[], scope: string): string[] | null;
      rolesGranting(table: ArrayBuffer, expression: main.ScopeExpression): string[];
      rolesGrantingAny(table: ArrayBuffer, prefix: string): string[];
      listed(table: ArrayBuffer): [roleId: string, ...scopes: string[]][];
    };
    packed: {
      isValid(scope: string): boolean;
      matches(held: string, required: string): boolean;
      superfluous: PackedFunction<Reply>;
      superfluousInSet: PackedFunction<Reply>;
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
      uniteWithSet: PackedFunction<Reply>;
      intersectWithSet: PackedFunction<Reply>;
      uncovered: PackedFunction<Reply>;
    };
  };
};
