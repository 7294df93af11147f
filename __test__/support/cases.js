'use strict';

// Loops over a table of cases, so that a failure says which case it was, and still shows its own difference.

const { inspect } = require('node:util');

function naming(row, error) {
  const shown = inspect(row, { depth: 4, maxArrayLength: 10, maxStringLength: 200, breakLength: 120 });
  return new Error(`In the case ${shown}\n${error?.message}`, { cause: error });
}

function eachCase(rows, verify) {
  for (const row of rows) {
    try {
      verify(row);
    } catch (error) {
      throw naming(row, error);
    }
  }
}

async function eachCaseInTurn(rows, verify) {
  for (const row of rows) {
    await verify(row).catch(error => Promise.reject(naming(row, error)));
  }
}

module.exports = { eachCase, eachCaseInTurn };
