'use strict';

// The engine's own 14 functions, which take every call that is malformed or over a limit.

const { engine } = require('../engine/index.js');
const { inThisRealm } = require('./realm.js');

/** @type {import('../engine/types').Functions} */
const plain = inThisRealm(engine);
const plainV1 = inThisRealm(engine.internal.v1);

module.exports = { plain, plainV1 };
