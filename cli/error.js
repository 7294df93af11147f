'use strict';

/** What stops a command, in words for its user. Its own line breaks are kept, so any input in it is `quoted`. */
class CommandError extends Error {}

/** @param {unknown} value */
const quoted = value => JSON.stringify(value);

module.exports = { CommandError, quoted };
