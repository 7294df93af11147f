'use strict';

// The WebAssembly module as ASCII. A byte under 64 is one character, and any other has a second in front for its high
// two bits: 0x01 is `)` and 0x41 is `#)`. Unlike in base64, a byte is written the same way wherever it stands. So gzip
// still sees what repeats, and this packs a fifth smaller.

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
