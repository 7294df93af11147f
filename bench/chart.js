'use strict';

// Draws the ratios as an SVG dot plot on a logarithmic axis.

const COLOURS = ['#e69f00', '#009e73', '#56b4e9', '#003f7f'];
const TICKS = [0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000];
const LEFT = 280;
const RIGHT = 850;
const TOP = 70;
const ROW = 24;

/** @param {number} ratio */
const x = ratio => Math.round(LEFT + ((RIGHT - LEFT) * Math.log(ratio / 0.4)) / Math.log(1200 / 0.4));

/**
 * @param {number} left
 * @param {number} middle
 * @param {string} content
 * @param {'start' | 'middle' | 'end'} anchor
 */
const text = (left, middle, content, anchor) =>
  `<text x="${left}" y="${middle + 4}" text-anchor="${anchor}">${content}</text>`;

/**
 * @param {number} left
 * @param {number} middle
 * @param {number} series
 */
const dot = (left, middle, series) =>
  `<circle cx="${left}" cy="${middle}" r="5" fill="${COLOURS[series]}" fill-opacity="0.85"/>`;

/**
 * @param {{ name: string, ratios: number[] }[]} rows
 * @param {number[]} sizes
 * @param {string} title
 */
function drawChart(rows, sizes, title) {
  const bottom = TOP + rows.length * ROW;
  const legend = sizes.flatMap((size, i) => [
    dot(LEFT + i * 120, 44, i),
    text(LEFT + i * 120 + 10, 44, `${size} scopes`, 'start'),
  ]);
  const grid = TICKS.flatMap(tick => [
    `<path d="M${x(tick)} ${TOP - 10}V${bottom - 10}" stroke="${tick === 1 ? '#000' : '#ddd'}"/>`,
    text(x(tick), bottom + 4, `${tick}×`, 'middle'),
  ]);
  const marks = rows.flatMap(({ name, ratios }, row) => [
    `<path d="M${LEFT} ${TOP + row * ROW}H${RIGHT}" stroke="#eee"/>`,
    text(LEFT - 10, TOP + row * ROW, name, 'end'),
    ...ratios.map((ratio, i) => dot(x(ratio), TOP + row * ROW, i)),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${RIGHT + 20} ${bottom + 24}" font-family="sans-serif" font-size="12">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text((RIGHT + 20) / 2, 18, title, 'middle'),
    ...legend,
    ...grid,
    ...marks,
    '</svg>\n',
  ].join('\n');
}

module.exports = { drawChart };
