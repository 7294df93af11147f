'use strict';

// What a worker requires of a task's own scopes, for what its payload asks.

const { isObject } = require('../common/collections.js');
const { markReferences, referenceIn, templateSignIn } = require('./fields.js');

/** @typedef {string[]} Choices scopes of which one is enough, with the least first */

/** Reads the parts of a payload, and notes those that it cannot. A part that is absent or unreadable is empty. */
class Part {
  #value;
  #path;
  #unread;

  /**
   * @param {unknown} value
   * @param {string} path
   * @param {Set<string>} unread
   */
  constructor(value, path, unread) {
    const isTemplate = templateSignIn(value) !== undefined;
    if (isTemplate) {
      unread.add(`${path} has JSON-e, which is filled in later`);
    }
    this.#value = isTemplate ? undefined : value;
    this.#path = path;
    this.#unread = unread;
  }

  /** @param {string} key */
  at(key) {
    const object = this.#expect(isObject, 'an object');
    return new Part(object?.[key], `${this.#path}.${key}`, this.#unread);
  }

  /** @param {string} key */
  has(key) {
    return this.#expect(isObject, 'an object')?.[key] !== undefined;
  }

  /** @returns {Part[]} */
  items() {
    const items = this.#expect(Array.isArray, 'a list') ?? [];
    return items.map((/** @type {unknown} */ item) => new Part(item, `${this.#path}[]`, this.#unread));
  }

  keys() {
    const reference = referenceIn(this.#value);
    return isObject(reference)
      ? Object.keys(reference).map(markReferences)
      : Object.keys(this.#expect(isObject, 'an object') ?? {});
  }

  /** @returns {string[]} the string, unless it is empty */
  texts() {
    const reference = referenceIn(this.#value);
    const text =
      typeof reference === 'string'
        ? markReferences(reference)
        : this.#expect(one => typeof one === 'string', 'a string');
    return text ? [text] : [];
  }

  isTrue() {
    return this.#expect(one => typeof one === 'boolean', 'true or false') === true;
  }

  /**
   * @param {(value: unknown) => boolean} isExpected
   * @param {string} kind
   * @returns {any}
   */
  #expect(isExpected, kind) {
    if (this.#value === undefined || isExpected(this.#value)) {
      return this.#value;
    }
    this.#unread.add(`${this.#path} is not ${kind}`);
    return undefined;
  }
}

/**
 * @param {Part} flags
 * @param {Record<string, Choices>} needs by flag
 */
const forFlags = (flags, needs) => Object.keys(needs).flatMap(flag => (flags.at(flag).isTrue() ? [needs[flag]] : []));

/**
 * @param {string} scope
 * @param {string} queue
 */
const hereOrAnywhere = (scope, queue) => [`${scope}:${queue}`, scope];

/** @param {string} queue */
const loopbackNeeds = queue => ({
  loopbackAudio: hereOrAnywhere('generic-worker:loopback-audio', queue),
  loopbackVideo: hereOrAnywhere('generic-worker:loopback-video', queue),
});

/**
 * @param {Part} payload
 * @param {string} queue
 * @returns {Choices[]}
 */
function genericWorkerNeeds(payload, queue) {
  const caches = payload
    .at('mounts')
    .items()
    .flatMap(mount => mount.at('cacheName').texts());
  const groups = payload
    .at('osGroups')
    .items()
    .flatMap(group => group.texts());
  const rdpArtifacts = payload.at('rdpInfo').texts();
  return [
    ...caches.map(name => [`generic-worker:cache:${name}`]),
    ...groups.map(group => [`generic-worker:os-group:${queue}/${group}`]),
    ...rdpArtifacts.map(() => [`generic-worker:allow-rdp:${queue}`]),
    ...forFlags(payload.at('features'), {
      runAsAdministrator: [`generic-worker:run-as-administrator:${queue}`],
      runTaskAsCurrentUser: [`generic-worker:run-task-as-current-user:${queue}`],
      ...loopbackNeeds(queue),
    }),
  ];
}

/**
 * @param {Part} payload
 * @param {string} queue
 * @returns {Choices[]}
 */
function dockerWorkerNeeds(payload, queue) {
  const caches = payload.at('cache').keys();
  const capabilities = payload.at('capabilities');
  const device = (/** @type {string} */ name) => hereOrAnywhere(`docker-worker:capability:device:${name}`, queue);
  return [
    ...caches.map(name => [`docker-worker:cache:${name}`, `generic-worker:cache:${name}`]),
    ...forFlags(capabilities, {
      privileged: hereOrAnywhere('docker-worker:capability:privileged', queue),
      disableSeccomp: ['docker-worker:capability:disableSeccomp'],
    }),
    ...forFlags(capabilities.at('devices'), {
      hostSharedMemory: device('hostSharedMemory'),
      kvm: device('kvm'),
      loopbackAudio: device('loopbackAudio'),
      loopbackVideo: device('loopbackVideo'),
    }),
    ...forFlags(payload.at('features'), { allowPtrace: ['docker-worker:feature:allowPtrace'] }),
  ];
}

/**
 * What d2g makes of one of a task's scopes.
 * @param {string} scope
 */
function convertScope(scope) {
  const [, device, queue = '*'] =
    scope.match(/^docker-worker:capability:device:loopback(Audio|Video)(?::(.*))?$/) ?? [];
  return device
    ? `generic-worker:loopback-${device.toLowerCase()}:${queue}`
    : scope.replace(/^docker-worker:/, 'generic-worker:');
}

/**
 * What the worker requires, and why any part of the payload could not be read.
 * @param {unknown} value the payload
 * @param {string} queue
 */
function workerNeedsOf(value, queue) {
  /** @type {Set<string>} */
  const unread = new Set();
  const payload = new Part(value, 'payload', unread);
  const isDocker = payload.has('image');
  const needs = (isDocker ? dockerWorkerNeeds : genericWorkerNeeds)(payload, queue);
  return {
    needs: [...new Map(needs.map(choices => [choices[0], choices])).values()],
    /** What generic-worker requires once d2g has converted a docker-worker task, and its scopes. */
    converted: isDocker ? forFlags(payload.at('capabilities').at('devices'), loopbackNeeds(queue)) : [],
    unread: [...unread],
  };
}

module.exports = { convertScope, workerNeedsOf };
