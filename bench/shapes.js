'use strict';

// The command on small listings whose shape could make it quadratic, at two sizes.

const fs = require('node:fs');
const path = require('node:path');
const { printHeader, printRow, rounded } = require('./format');
const { Random } = require('./scopes');

/** @typedef {{ roleId: string, scopes: string[] }} Role */

/** @type {<T>(length: number, make: (index: number) => T) => T[]} */
const times = (length, make) => Array.from({ length }, (_, index) => make(index));

/** @type {(size: number, more?: () => string[]) => Role[]} */
const hookRoles = (size, more = () => []) =>
  times(240 * size, i => ({ roleId: `hook-id:ci/h${i}`, scopes: ['secrets:get:key', `secrets:get:h${i}`, ...more()] }));

/** @type {Record<string, (size: number) => Role[]>} Size 10 has 1,000 pull requests, and 2,400 hooks. */
const WITH_HOOKS = {
  'Pull requests that start every hook': size => [
    ...times(100 * size, i => ({
      roleId: `repo:github.com/org/r${i}:pull-request`,
      scopes: ['hooks:trigger-hook:ci/*'],
    })),
    ...hookRoles(size),
  ],
  'Hooks that each start four others': size => {
    const random = new Random(1);
    const starts = () => [...new Set(times(4, () => `hooks:trigger-hook:ci/h${random.below(240 * size)}`))];
    return [{ roleId: 'anonymous', scopes: ['hooks:trigger-hook:ci/h0'] }, ...hookRoles(size, starts)];
  },
};

/** @type {Record<string, (size: number) => Role[]>} In each, pull requests lead to `shared`, which has `key:0`. */
const WIDE_OR_DEEP = {
  'Pull requests that assume one large role': size => [
    { roleId: 'shared', scopes: times(300 * size, i => `key:${i}`) },
    ...times(300 * size, i => ({ roleId: `repo:github.com/org/r${i}:pull-request`, scopes: ['assume:shared'] })),
  ],
  'A chain of roles': size => [
    { roleId: 'shared', scopes: ['key:0'] },
    ...times(300 * size, i => ({
      roleId: `r${i}`,
      scopes: [i > 0 ? `assume:r${i - 1}` : 'assume:shared', `own:${i}`],
    })),
    { roleId: 'repo:github.com/org/r0:pull-request', scopes: [`assume:r${300 * size - 1}`] },
  ],
};

/** @typedef {(name: string, value: unknown) => string} Write */

/**
 * @param {number} size
 * @param {Write} write
 * @returns {[string, string[]][]}
 */
const questionsOnSharing = (size, write) =>
  Object.entries(WIDE_OR_DEEP).flatMap(([name, make], i) => {
    const [shared, ...others] = make(size);
    const [old, changed] = [[], ['key:new']].map((more, side) => {
      const roles = [{ ...shared, scopes: [...shared.scopes, ...more] }, ...others];
      return write(`sharing-${i}-${side}`, { roles, clients: [], hooks: [] });
    });
    return [
      [`${name}: check`, ['check', 'key:0', '--scope', 'assume:other', '--from', old]],
      [`${name}: who`, ['who', 'key:0', '--from', old]],
      [`${name}: diff`, ['diff', old, changed]],
    ];
  });

/**
 * Each question's arguments.
 * @param {number} size
 * @param {Write} write
 * @returns {[string, string[]][]}
 */
function questionsOf(size, write) {
  const gate = ['--fail-on', 'strangers'];
  const ofHooks = Object.entries(WITH_HOOKS).flatMap(([name, make], i) => {
    const roles = make(size);
    const listing = (/** @type {string} */ side, /** @type {Role[]} */ some) =>
      write(`${side}-${i}`, { roles: some, hooks: [] });
    const [old, shut] = [
      listing('old', roles),
      listing(
        'shut',
        roles.filter(({ roleId }) => roleId.startsWith('hook-id:')),
      ),
    ];
    const gaining = listing(
      'new',
      roles.map((role, at) => ({ ...role, scopes: [...role.scopes, `new:${at}`] })),
    );
    return /** @type {[string, string[]][]} */ ([
      [`${name}: who`, ['who', 'secrets:get:key', '--from', old]],
      [`${name}: who, of one hook's scope`, ['who', 'secrets:get:h7', '--from', old]],
      [`${name}: diff, as every role gains`, ['diff', old, gaining, ...gate]],
      [`${name}: diff, as they are let in`, ['diff', shut, old, ...gate]],
    ]);
  });
  const cycles = times(400 * size, i => ({ roleId: `r${i}`, scopes: [`assume:r${i ^ 1}`] }));
  const roles = times(800 * size, i => ({ kind: 'Role', roleId: `project:p${i}`, scopes: [`key:${i}`] }));
  const managed = roles.map(({ roleId }) => `Role=${roleId}$`);
  const large = [{ roleId: 'large', scopes: times(10_000 * size, i => `key:${i}`) }];
  return [
    ...ofHooks,
    ...questionsOnSharing(size, write),
    ["One very large role: who --any '*'", ['who', '--any', '*', '--roles-only', '--from', write('large', large)]],
    ['Cycles of two roles: lint', ['lint', write('cycles', cycles)]],
    [
      'A managed pattern for each role: diff',
      ['diff', write('roles', roles), write('managed', { managed, resources: roles })],
    ],
  ];
}

/**
 * @param {string} folder
 * @param {(args: string[]) => { milliseconds: number, megabytes: number }} measure
 */
function reportShapes(folder, measure) {
  function write(/** @type {string} */ name, /** @type {unknown} */ value) {
    fs.writeFileSync(path.join(folder, name), JSON.stringify(value));
    return path.join(folder, name);
  }
  const [few, many] = [1, 10].map(size => questionsOf(size, write).map(([name, args]) => ({ name, ...measure(args) })));
  printHeader('Hard shapes (target: at most 15 times as long as a tenth, or 250 ms):', [
    'Listing',
    'Time',
    'Over a tenth',
    'Memory',
  ]);
  many.forEach(({ name, milliseconds, megabytes }, i) =>
    printRow([
      name,
      `${rounded(milliseconds)} ms`,
      `${rounded(milliseconds / few[i].milliseconds)}×`,
      `${rounded(megabytes)} MB`,
    ]),
  );
}

module.exports = { questionsOf, reportShapes };
