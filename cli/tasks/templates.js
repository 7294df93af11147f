'use strict';

// JSON-e, in which hooks and .taskcluster.yml are written. It fills in `${…}`, and replaces an object that has a key
// such as `$if`.

const { isObject } = require('../common/collections.js');

/**
 * The string or the key that makes a value a template, without looking into its members. `$schema` is only a label.
 * @param {unknown} value
 */
function templateSignIn(value) {
  if (isObject(value)) {
    return Object.keys(value).find(key => (key.startsWith('$') && key !== '$schema') || key.includes('${'));
  }
  return typeof value === 'string' && value.includes('${') ? value : undefined;
}

module.exports = { templateSignIn };
