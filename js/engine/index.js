'use strict';

module.exports = require('./native').loadNative();
