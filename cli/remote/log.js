'use strict';

// Fetches a task's log, or another of its artifacts.

/** @import { Report } from '../common/report.js' */
/** @import { Api } from './api.js' */
/** @import { Link } from './link.js' */

const { unescape } = require('node:querystring');
const { distinct } = require('../common/collections.js');
const { CommandError, commandLine } = require('../common/messages.js');
const { MOST_UNPACKED_BYTES, decode, tooLarge } = require('../input/text.js');
const { get } = require('./request.js');

const LIVE_LOG = 'public/logs/live.log';
const BACKING_LOG = 'public/logs/live_backing.log';
/** A task can be rerun 50 times, and each place to look is a request. */
const MOST_RUNS = 3;

/** @typedef {{ taskId: string, runId: number | null, artifact: string }} Place without a run it is the newest. The artifact is as in a URL */

/**
 * A line break stays encoded, since it would start another line of a message.
 * @param {string} artifact as in a URL
 */
const nameOf = artifact => unescape(artifact).replaceAll('\n', '%0A');

/** @param {Place} place */
function placeName({ taskId, runId, artifact }) {
  const ofTask = `${runId === null ? '' : `run ${runId} of `}task ${taskId}`;
  return artifact === LIVE_LOG ? `the log of ${ofTask}` : `${artifact.replaceAll('%2F', '/')} of ${ofTask}`;
}

/**
 * As much of the body as comes. `fetch` has already undone a Content-Encoding of gzip.
 * @param {Response} response
 * @param {string} name for messages
 * @param {Report} report
 */
async function readBody(response, name, report) {
  const chunks = [];
  let bytes = 0;
  /** @type {'timeout' | 'failure' | null} */
  let stop = null;
  try {
    for await (const chunk of /** @type {any} */ (response.body) ?? []) {
      if ((bytes += chunk.length) > MOST_UNPACKED_BYTES) {
        throw tooLarge(name);
      }
      chunks.push(chunk);
      report.terminal.showProgress(`Reading the log: ${(bytes / 1e6).toFixed(1)} MB`);
    }
  } catch (error) {
    if (error instanceof CommandError) {
      throw error;
    }
    stop = Object(error).name === 'TimeoutError' ? 'timeout' : 'failure';
  }
  return { text: decode(Buffer.concat(chunks), name, stop !== null), stop };
}

/**
 * @param {Api} api
 * @param {Place} place
 * @param {Report} report
 */
function download(api, place, report) {
  const { taskId, runId, artifact } = place;
  const url = api.taskUrl(taskId, `${runId === null ? '' : `/runs/${runId}`}/artifacts/${artifact}`);
  report.terminal.showProgress('Asking for the log');
  return get(url, api.seconds, async (response, isRedirected) => {
    const { status } = response;
    const log = status === 200 ? await readBody(response, placeName(place), report) : await response.body?.cancel();
    return { place, status, isRedirected, log };
  }).finally(() => report.terminal.showProgress(''));
}

/** @typedef {Awaited<ReturnType<typeof download>>} Download */

/**
 * The names that a task's logs have, as in a URL.
 * @param {any} payload
 */
function logNamesIn(payload) {
  // Beside an image, `log` names the live log, and the backing log is named after it.
  const beside =
    typeof payload?.log === 'string' ? [payload.log, payload.log.replace(/(\.[^./]*)?$/, '_backing$1')] : [];
  const names = [...beside, payload?.logs?.live ?? LIVE_LOG, payload?.logs?.backing ?? BACKING_LOG];
  const inUrl = (/** @type {string} */ name) =>
    Buffer.from(name).toString().split('/').map(encodeURIComponent).join('/');
  return distinct(names.filter(name => typeof name === 'string' && !name.split('/').includes('..')).map(inUrl));
}

/**
 * Where else a task's log may be: under another name, or in an earlier run than one that has not started.
 * @param {Api} api
 * @param {Link} link
 * @param {any} definition
 * @returns {Promise<Place[]>}
 */
async function otherPlaces(api, { taskId, runId }, definition) {
  const runs = runId === null ? (await api.task(taskId, '/status')).body?.status?.runs : null;
  const runIds = Array.isArray(runs)
    ? runs.filter(run => run?.state !== 'pending' && Number.isInteger(run?.runId)).map(run => run.runId)
    : [runId];
  const newestFirst = runIds.toSorted((a, b) => b - a).slice(0, MOST_RUNS);
  return newestFirst.flatMap(id => logNamesIn(definition?.payload).map(artifact => ({ taskId, runId: id, artifact })));
}

/** @param {Download} download */
const isPrivate = ({ status, isRedirected }) => !isRedirected && (status === 401 || status === 403);

/** @param {Download} download */
function explainAbsence(download) {
  const { place, status, isRedirected } = download;
  if (isPrivate(download)) {
    const names = [place.taskId, ...(place.runId === null ? [] : [String(place.runId)]), nameOf(place.artifact)];
    const endOfOptions = names.some(name => name.startsWith('-')) ? ['--'] : [];
    return (
      `${placeName(place)} is private (status ${status}), and no credentials are sent. Sign in, save it, and give the file:\n` +
      `  ${commandLine('taskcluster', 'download', 'artifact', ...endOfOptions, ...names, 'task.log')}`
    );
  }
  return isRedirected
    ? `the storage that holds ${placeName(place)} answered with status ${status}; it may have expired`
    : `cannot find ${placeName(place)} (status ${status}). The run may not have started, or its artifacts have expired.`;
}

/**
 * The first download that has a body, or else the one whose failure says most.
 * @param {Api} api
 * @param {Link} link
 * @param {Report} report
 */
async function findLog(api, link, report) {
  const artifact = link.artifact ?? LIVE_LOG;
  const first = await download(api, { ...link, artifact }, report);
  if (first.log || isPrivate(first)) {
    return first;
  }
  const task = await api.task(link.taskId);
  if (task.status === 404) {
    throw new CommandError(
      `task ${link.taskId} has expired, or was never on ${api.rootUrl}. If you have the message, paste it instead.`,
    );
  }
  const isALog = [LIVE_LOG, ...logNamesIn(task.body?.payload)].includes(artifact.replaceAll('%2F', '/'));
  for (const place of isALog ? await otherPlaces(api, link, task.body) : []) {
    const other = await download(api, place, report);
    if (other.log || isPrivate(other)) {
      return other;
    }
  }
  return first;
}

/**
 * The text, and a name that says which run and artifact it is.
 * @param {Api} api
 * @param {Link} link
 * @param {Report} report
 */
async function fetchLog(api, link, report) {
  const found = await findLog(api, link, report);
  if (!found.log) {
    throw new CommandError(explainAbsence(found));
  }
  const reasons = {
    timeout: `the log had not ended after ${api.seconds} s, so the task may still be running. Only what had come was read; --timeout waits longer.`,
    failure: 'the download broke off, so only the start of the log was read.',
  };
  if (found.log.stop) {
    report.leaveOut(reasons[found.log.stop], 'yes');
  }
  return { name: placeName(found.place), text: found.log.text };
}

module.exports = { fetchLog };
