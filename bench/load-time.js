'use strict';

const { inNewProcess } = require('./child');
const { rounded } = require('./format');
const { median } = require('./measure');

const RUNS = 21;

/** @param {string} id */
function millisecondsToRequire(id) {
  const script = 'const start = performance.now(); require(process.argv[1]); console.log(performance.now() - start)';
  return inNewProcess(['-e', script, require.resolve(id)]);
}

function reportLoadTime() {
  const runs = Array.from({ length: RUNS }, () => ['original-11', '..'].map(millisecondsToRequire));
  const [original, ours] = [0, 1].map(side => median(runs.map(run => run[side])));
  console.log(
    `\nLoading in a new process: ${rounded(ours)} ms; the original ${rounded(original)} ms (${rounded(original / ours)}×).`,
  );
}

module.exports = { reportLoadTime };
