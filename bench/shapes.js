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

/**
 * Each question's arguments.
 * @param {number} size
 * @param {(name: string, value: unknown) => string} write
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
  return [
    ...ofHooks,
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
  printHeader('Hard shapes (target: at most 15 times as long as a tenth, and under 500 MB):', [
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

module.exports = { reportShapes };
