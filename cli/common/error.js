'use strict';

/** What stops a command, in words for its user. Its own line breaks are kept, so any input in it is `quoted`. */
class CommandError extends Error {}

/** A mistake on the command line, after which the command's usage is printed. */
class UsageError extends CommandError {}

/** @param {unknown} value */
const quoted = value => JSON.stringify(value);

/**
 * What someone has to be told about, as a value. Any other error is a fault of ours, and goes on.
 * @param {unknown} error
 */
function messageOf(error) {
  if (!(error instanceof CommandError) || error instanceof UsageError) {
    throw error;
  }
  return error.message;
}

module.exports = { CommandError, UsageError, messageOf, quoted };
