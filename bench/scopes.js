'use strict';

// The scope sets that the benchmark runs on.

const { normalizeScopeSet, scopeCompare } = require('original-11');

const PRIORITIES = ['highest', 'very-high', 'high', 'medium', 'low', 'very-low', 'lowest'];
const WORDS = [
  'gecko',
  'comm',
  'releng',
  'mobile',
  'nss',
  'build',
  'test',
  'linux',
  'win2012',
  'macosx',
  'images',
  'decision',
  'signing',
  'nightly',
  'beta',
  'try',
  'garbage',
  'docs',
  'cache',
  'balrog',
  'staging',
  'servo',
  'fuzzing',
  'l10n',
];

/** A seeded source of choices. */
class Random {
  /** @param {number} seed */
  constructor(seed) {
    this.state = seed;
  }

  /** @param {number} bound */
  below(bound) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * bound);
  }

  /**
   * @template T
   * @param {readonly T[]} items
   */
  pick(items) {
    return items[this.below(items.length)];
  }

  /**
   * @template T
   * @param {readonly T[]} items
   */
  shuffled(items) {
    const copy = [...items];
    for (let i = copy.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      [copy[i], copy[j]] = [copy[j], copy[i]];
    }
    return copy;
  }
}

/**
 * A scope like those in production: 45 characters on average, 62% starred, with long shared prefixes.
 * @param {Random} random
 */
function makeScope(random) {
  const word = () => random.pick(WORDS);
  const level = 1 + random.below(3);
  const createTask = () =>
    `queue:create-task:${random.pick(PRIORITIES)}:${random.pick(['aws-v1', 'gcp', 'hardware'])}/${word()}-${level}-${word()}-`;
  const scope = random.pick([
    createTask,
    createTask,
    createTask,
    () => `queue:route:index.${word()}.v2.${word()}-${word()}.`,
    () => `secrets:get:project/${word()}/${word()}/level-${level}/`,
    () => `assume:project:${word()}:${word()}:level-${level}:`,
    () => `docker-worker:cache:level-${level}-${word()}-${word()}-`,
    () => `project:${word()}:${word()}:${word()}:`,
  ])();
  return scope + (random.below(100) < 62 ? '*' : word());
}

/** Draws sorted sets of an exact size from a population of scopes. */
class SetMaker {
  /**
   * @param {Random} random
   * @param {string[][]} [realSets] made-up scopes are used without these
   */
  constructor(random, realSets) {
    this.random = random;
    this.realSets = realSets ?? [];
    // About as many distinct scopes as a production deployment has.
    this.population = [...new Set(realSets?.flat() ?? Array.from({ length: 3500 }, () => makeScope(random)))];
  }

  /**
   * Part of one of the smallest real sets that are large enough, or else of the whole population.
   * @param {number} size
   */
  set(size) {
    const largeEnough = this.realSets.filter(set => set.length >= size * 0.95).sort((a, b) => a.length - b.length);
    const chosen = new Set(this.random.shuffled(this.random.pick(largeEnough.slice(0, 16)) ?? []).slice(0, size));
    while (chosen.size < size) {
      chosen.add(this.population.length > size ? this.random.pick(this.population) : makeScope(this.random));
    }
    return [...chosen].sort(scopeCompare);
  }

  /**
   * As many scopes as a deployment's roles list, sorted, and with their repeats.
   * @param {number} size
   */
  ofDeployment(size) {
    return Array.from({ length: size }, () => this.random.pick(this.population)).sort(scopeCompare);
  }

  /**
   * A scope that one of these satisfies.
   * @param {string[]} set
   */
  heldBy(set) {
    return this.random.pick(set).replace(/\*$/, this.random.pick(WORDS));
  }

  /**
   * A scope of the population that none of these satisfies, if one turns up.
   * @param {string[]} set
   */
  notHeldBy(set) {
    const candidates = Array.from({ length: 50 }, () => this.heldBy(this.population));
    const isHeld = (/** @type {string} */ scope) => set.some(held => scope.startsWith(held.replace(/\*$/, '')));
    return candidates.find(scope => !isHeld(scope)) ?? candidates[0];
  }

  /**
   * What the auth service merges: an expansion, and a caller's own scopes. Of those, a third assume a role, a third
   * are satisfied by the expansion, and a third are any scope.
   * @param {number} size
   * @param {number} few
   */
  expansionAndOwn(size, few) {
    const expansion = normalizeScopeSet(this.set(size));
    const roles = this.population.filter(scope => scope.startsWith('assume:'));
    const sources = [
      () => this.random.pick(roles),
      () => this.heldBy(expansion),
      () => this.random.pick(this.population),
    ];
    const own = Array.from({ length: few }, () => this.random.pick(sources)());
    return [expansion, normalizeScopeSet(own.sort(scopeCompare))];
  }

  /**
   * A set, and the queue's requirement for a task that it may create.
   * @param {number} size
   */
  createTask(size) {
    const own = this.set(size - 2);
    const workerPool = `proj-${this.random.pick(WORDS)}/${this.random.pick(WORDS)}-worker`;
    const byPriority = PRIORITIES.map(priority => `queue:create-task:${priority}:${workerPool}`);
    const scheduler = `queue:scheduler-id:${this.random.pick(WORDS)}-level-1`;
    const scopes = [this.heldBy(own), this.heldBy(own), this.heldBy(own)];
    return {
      held: [...own, scheduler, this.random.pick(byPriority).replace(/worker$/, '*')].sort(scopeCompare),
      expression: { AllOf: [...scopes, { AnyOf: [{ AllOf: [scheduler, { AnyOf: byPriority }] }] }] },
      lists: byPriority.map(scope => [...scopes, scheduler, scope]),
    };
  }
}

module.exports = { Random, SetMaker, makeScope };
