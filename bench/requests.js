'use strict';

// The library's work for each kind of request to a Taskcluster service, with the auth service's cache warm. The sizes
// are those of Firefox CI.

const assert = require('node:assert/strict');
const original = require('original-11');
const ours = require('..');
const { againstTarget, duration, printHeader, printRow, rounded } = require('./format');
const { compare, median, throughJson } = require('./measure');
const { Random, SetMaker } = require('./scopes');

const REQUESTS = 32;
const COLD_ROUNDS = 5;
/** More than the processor's own caches hold. */
const OTHER_WORK = new Float64Array(4 << 20).fill(1);

/**
 * @typedef {object} Request
 * @property {string[] | null} own the caller's scopes; `null` without credentials
 * @property {string} [issued] the scope that the issuer of temporary credentials needs
 * @property {string[]} expansion what the auth service has cached for the caller's roles
 * @property {import('..').ScopeExpression} required
 */

/** @type {(maker: SetMaker, size: number) => string[]} */
const normalizedSet = (maker, size) => original.normalizeScopeSet(maker.set(size));

/** @type {{ name: string, target: number, make: (maker: SetMaker) => Request }[]} */
const KINDS = [
  {
    name: 'No credentials',
    target: 1,
    make(maker) {
      const expansion = normalizedSet(maker, 42);
      return { own: null, expansion, required: maker.heldBy(expansion) };
    },
  },
  {
    name: 'Another service',
    target: 0.9,
    make: maker => ({ own: ['*'], expansion: ['*'], required: maker.heldBy(maker.population) }),
  },
  {
    name: 'A task',
    target: 1.2,
    make(maker) {
      const own = normalizedSet(maker, 5);
      const issued = `auth:create-client:task-client/${maker.random.below(1e9)}/0/on/group/worker/until/1800000000`;
      return { own, issued, expansion: normalizedSet(maker, 47), required: maker.heldBy(own) };
    },
  },
  {
    name: 'A decision task, for createTask',
    target: 3,
    make(maker) {
      const { held, expression } = maker.createTask(186);
      // With its priorities it has 12 to 22 scopes.
      const more = Array.from({ length: 1 + maker.random.below(11) }, () => maker.heldBy(held));
      const own = original.normalizeScopeSet(held);
      return { own, expansion: own, required: { AllOf: [...more, ...expression.AllOf] } };
    },
  },
];

/**
 * The auth service's part, which gives the caller's scopes.
 * @param {any} library
 * @param {Request} request
 * @returns {string[]}
 */
function authenticate(library, { own, issued, expansion }) {
  if (own !== null && issued !== undefined) {
    const isGenuine =
      own.every(library.validScope) &&
      library.satisfiesExpression(['*'], issued) &&
      library.satisfiesExpression(['*'], { AllOf: own });
    assert(isGenuine);
  }
  const scopes = own === null ? ['assume:anonymous'] : library.mergeScopeSets(own, ['assume:anonymous']);
  return library.mergeScopeSets(library.normalizeScopeSet(scopes.sort(library.scopeCompare)), expansion);
}

/**
 * The milliseconds of one step, after other work has pushed its code and data out of the caches.
 * @template T
 * @param {(input: T) => unknown} step
 * @param {T} input
 */
function timeCold(step, input) {
  let sum = 0;
  for (let i = 0; i < OTHER_WORK.length; i += 8) {
    sum += OTHER_WORK[i];
  }
  // A service has just parsed the arguments, and the clock is not what is measured, so both are warm.
  const parsed = throughJson(input);
  performance.now();
  const start = performance.now();
  const result = step(parsed);
  const elapsed = performance.now() - start;
  assert(sum > 0 && result);
  return elapsed;
}

/**
 * Two services share the work, so each part starts cold.
 * @param {any} library
 * @param {Request} request
 */
function timeRequestCold(library, request) {
  const reply = { held: authenticate(library, request), required: request.required };
  return (
    timeCold(one => authenticate(library, one), request) +
    timeCold(({ held, required }) => library.scopesSatisfying(held, required), reply)
  );
}

/** @param {string[][]} [realSets] */
function reportRequests(realSets) {
  const maker = new SetMaker(new Random(1), realSets);
  const servedBy = (/** @type {any} */ library) => (/** @type {Request} */ request) =>
    library.scopesSatisfying(authenticate(library, request), request.required);
  const pools = KINDS.map(({ make }) => throughJson(Array.from({ length: REQUESTS }, () => [make(maker)])));
  // A service gets every kind, so the compiler must not have seen only one.
  compare(servedBy(original), servedBy(ours), pools.flat());

  printHeader("The library's work for one request, as the original's time over ours:", [
    'Caller',
    'In a loop',
    'Ours',
    'Cold',
    'Ours',
  ]);
  KINDS.forEach(({ name, target }, kind) => {
    const inLoop = compare(servedBy(original), servedBy(ours), pools[kind]);
    const cold = Array.from({ length: COLD_ROUNDS }, () =>
      pools[kind].map(([request]) => [original, ours].map(library => timeRequestCold(library, request))),
    ).flat();
    printRow([
      name,
      againstTarget(inLoop.ratio, ours.engine === 'native' ? target : undefined),
      duration(inLoop.ours),
      `${rounded(median(cold.map(([theirs, own]) => theirs / own)))}×`,
      duration(1e6 * median(cold.map(([, own]) => own))),
    ]);
  });
}

module.exports = { reportRequests };
