'use strict';

// The check on each binary before it is shipped.

const os = require('node:os');
const path = require('node:path');

/**
 * The build leaves that folder out, unless the builder's own `rustflags` hide the flag that says so.
 * @param {string} name
 * @param {Buffer} binary
 */
function requireNoHomeFolder(name, binary) {
  if (['.cargo', '.rustup'].some(folder => binary.includes(path.join(os.homedir(), folder)))) {
    throw new Error(
      `${name} has your home folder in it. Move any rustflags in your Cargo configuration to [build], and try again`,
    );
  }
}

module.exports = { requireNoHomeFolder };
