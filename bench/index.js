'use strict';

const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { engine } = require('..');
const { main } = require('../scripts/tools');
const { CASES, SIZES } = require('./calls');
const { drawChart } = require('./chart');
const { reportCommands } = require('./commands');
const { reportGrowth } = require('./growth');
const { reportLoadTime } = require('./load-time');
const { reportRefusals } = require('./refusals');
const { reportRequests } = require('./requests');
const { readRoles } = require('./role-data');
const { reportRoles } = require('./roles');
const { reportScopeSet } = require('./scope-set');
const { reportMixed, reportSpeed } = require('./speed');

const USAGE = `usage: npm run bench -- [services] [mixed] [speed] [scopeset] [roles] [commands] [growth] [refusals] [load] [options]
  --roles <file>   use these roles and their expandedScopes, in place of made-up ones
  --only <regexp>  time only the calls whose names match
  --chart <file>   draw the speed table as SVG`;

/**
 * npm runs scripts in the package's root, and names the folder that the user was in.
 * @param {string} file
 */
const fromUser = file => path.resolve(process.env.INIT_CWD ?? '', file);

main(() => {
  const { values: options, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      roles: { type: 'string' },
      only: { type: 'string' },
      chart: { type: 'string' },
      help: { type: 'boolean' },
    },
  });
  const rolesFile = options.roles && fromUser(options.roles);
  const realSets = rolesFile ? readRoles(rolesFile).map(role => role.expandedScopes) : undefined;

  /** @type {Record<string, () => void>} */
  const parts = {
    services: () => reportRequests(realSets),
    mixed: () => reportMixed(realSets),
    speed() {
      const cases = CASES.filter(({ name }) => new RegExp(options.only ?? '').test(name));
      const rows = reportSpeed(cases, realSets);
      if (options.chart) {
        const title = `The original's time over ours, on Node ${process.versions.node}. Right of the black line is faster.`;
        fs.writeFileSync(fromUser(options.chart), drawChart(rows, SIZES, title));
      }
    },
    scopeset: () => reportScopeSet(realSets),
    roles: () => reportRoles(rolesFile),
    commands: () => reportCommands(rolesFile),
    growth: reportGrowth,
    refusals: reportRefusals,
    load: reportLoadTime,
  };
  const chosen = positionals.length > 0 ? positionals : options.only ? ['speed'] : Object.keys(parts);
  if (options.help || !chosen.every(name => Object.hasOwn(parts, name))) {
    console.log(USAGE);
    process.exitCode = options.help ? 0 : 1;
    return;
  }
  console.log(
    `Node ${process.version}, the ${engine} engine, ${os.cpus()[0].model}, ${os.availableParallelism()} cores, ${realSets ? 'real' : 'made-up'} scopes`,
  );
  chosen.forEach(name => parts[name]());
});
