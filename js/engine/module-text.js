'use strict';

// The WebAssembly module as ASCII. A byte is a character for its low six bits, after one for its high two
// unless they are zero. A byte always reads the same, so this gzips a fifth smaller than base64.

const HIGH = 34;
const LOW = 40;

/** @param {Uint8Array} bytes */
const bytesToText = bytes =>
  Array.from(bytes, byte => String.fromCharCode(...(byte < 64 ? [] : [HIGH + (byte >> 6)]), LOW + (byte & 63))).join(
    '',
  );

/** @param {string} text */
function textToBytes(text) {
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    bytes[length++] = unit >= LOW ? unit - LOW : ((unit - HIGH) << 6) | (text.charCodeAt(++i) - LOW);
  }
  return bytes.subarray(0, length);
}

module.exports = { bytesToText, textToBytes };
