'use strict';

// Takes apart the link to a task, and fetches its log, or another of its artifacts.

/** @import { Report } from '../common/report.js' */
/** @import { Api } from './api.js' */

const { unescape } = require('node:querystring');
const { distinct } = require('../common/collections.js');
const { CommandError, commandLine } = require('../common/messages.js');
const { decode, readChunks } = require('../input/disk.js');
const { get } = require('./request.js');

/** `https://…` or `HTTP://…`, which no file is called. */
const LINK_START = /^https?:\/\//i;
/** A task's page or API URL, as the root's path, the id, the run and the rest: `/tc` `/tasks/ID` `/runs/0` `/logs/a.log`. */
const TASK_PATH = /^(.*?)\/(?:tasks|api\/queue\/v1\/task)\/([\w-]{22})(?:\/runs\/(\d{1,9}))?(\/.*)?$/;
/** The artifact in the rest: `/logs/live/public/a.log`, `/logs/public%2Fa.log`, `/artifacts/public/a.log`. */
const ARTIFACT = /^\/(?:logs\/live|logs|artifacts)\/(?!https?(?::|%3A))(.+?)\/?$/i;
/** After a run, any other rest is an artifact too, as GitHub's check runs link to it: `/public/build/a.txt`. */
const ARTIFACT_OF_RUN = /^\/(?!(?:logs|artifacts)(?:\/|$))(.+?)\/?$/i;
/** `/tasks/groups/ID` or `/api/queue/v1/task-group/ID/list`. */
const GROUP_PATH = /\/(?:tasks\/groups|task-group)(?:\/|$)/;
/** A link in other text, without the brackets and quotes around it: `(https://tc.example.com/tasks/ID)`. */
const LINK_IN_TEXT = /https?:\/\/[\w.:/%#?&=~+-]{1,500}/g;

/** @typedef {{ rootUrl: string, taskId: string, runId: number | null, artifact: string | null }} Link */

/** @param {string} operand */
const isLink = operand => LINK_START.test(operand);

/**
 * @param {URL} url
 * @returns {Link | null}
 */
function linkIn({ origin, pathname }) {
  const [, root, taskId, run, rest = ''] = pathname.match(TASK_PATH) ?? [];
  const [, artifact = null] = rest.match(ARTIFACT) ?? (run ? rest.match(ARTIFACT_OF_RUN) : null) ?? [];
  return taskId ? { rootUrl: origin + root, taskId, runId: run ? Number(run) : null, artifact } : null;
}

/** @param {string} operand */
function parseLink(operand) {
  const url = URL.canParse(operand) ? new URL(operand) : null;
  if (url?.username || url?.password) {
    throw new CommandError('the link holds credentials, and none are ever sent. Take them out.');
  }
  const link = url && linkIn(url);
  if (link) {
    return link;
  }
  throw new CommandError(
    GROUP_PATH.test(url?.pathname ?? '')
      ? "that is a task group's link. Open the task that failed, which is often the decision task, and give its link."
      : "that is not a task's link, which looks like https://tc.example.com/tasks/Ab3dEf6hQ1jKlMn0pQrStg",
  );
}

/**
 * The first few links to tasks in a text. They are only ever printed: whoever wrote the text chose their hosts.
 * @param {string} text
 * @param {number} most
 */
function taskLinksIn(text, most) {
  const links = new Set();
  for (const [found] of text.matchAll(LINK_IN_TEXT)) {
    // Neither a query nor the full stop of a sentence is part of it.
    const [address] = (found.endsWith('.') ? found.slice(0, -1) : found).replaceAll('#', '?').split('?');
    const isTask =
      address.includes('/task') && !address.includes('&') && URL.canParse(address) && linkIn(new URL(address));
    if (isTask && links.add(address).size === most) {
      break;
    }
  }
  return [...links];
}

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
  /** @type {Uint8Array[]} */
  const chunks = [];
  /** @type {'timeout' | 'failure' | null} */
  let stop = null;
  try {
    await readChunks(response.body, name, chunks, bytes =>
      report.terminal.showProgress(`Reading the log: ${(bytes / 1e6).toFixed(1)} MB`),
    );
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
    report.leaveOut(reasons[found.log.stop], 'refusals');
  }
  return { name: placeName(found.place), text: found.log.text };
}

module.exports = { fetchLog, isLink, parseLink, taskLinksIn };
