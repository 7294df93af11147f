'use strict';

// Builds the fuzz targets, and runs each on a small seeded corpus. It looks for nothing new, and keeps them working.

const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { ROOT, main, run } = require('./tools');

const FOLDER = path.join(ROOT, 'target/fuzz');
const INPUTS = 300;
/** roles_json reads these as a role a line, with `@` for `assume:` and `$` for `<..>`. */
const WORDS = ['\na', '\nb', '\nc*', '\nd*', ' x', ' y', ' @b', ' @c', ' @d', 'a', 'b', 'b', '$', '*'];

/**
 * Every other input is bytes, and the rest are roles.
 * @param {number} seed
 */
function inputFor(seed) {
  const bytes = createHash('shake256', { outputLength: seed % 2 === 0 ? 4 * seed : 16 })
    .update(String(seed))
    .digest();
  return seed % 2 === 0 ? bytes : `e${Array.from(bytes, byte => WORDS[byte % WORDS.length]).join('')}`;
}

main(() => {
  const build = ['build', '--release', '--locked', '--manifest-path=fuzz/Cargo.toml', `--target-dir=${FOLDER}`];
  run('cargo', [...build, '--config=profile.release.debug-assertions=true']);
  fs.mkdirSync(path.join(FOLDER, 'corpus'), { recursive: true });
  const files = Array.from({ length: INPUTS }, (_, seed) => path.join(FOLDER, 'corpus', String(seed)));
  files.forEach((file, seed) => fs.writeFileSync(file, inputFor(seed)));

  for (const source of fs.readdirSync(path.join(ROOT, 'fuzz/fuzz_targets'))) {
    const target = path.basename(source, '.rs');
    const log = path.join(FOLDER, `${target}.log`);
    try {
      run(path.join(FOLDER, 'release', target), files, { stdio: ['ignore', 'ignore', fs.openSync(log, 'w')] });
    } catch (cause) {
      const end = fs.readFileSync(log, 'utf8').split('\n').slice(-20).join('\n');
      throw new Error(`the fuzz target ${target} failed:\n${end}`, { cause });
    }
    console.log(`${target} passed ${INPUTS} inputs`);
  }
});
