import { byTime } from "../speed/judge.js";
import { duration } from "./format.js";

/** @import { MeasuredWork } from "../speed/types.js" */

const margin = 20;
const legendHeight = 44;
const panelWidth = 430;
const titleHeight = 24;
const rowHeight = 18;
const labelWidth = 140;
const longestBar = 210;
const panelGap = 20;

// The chart has a background of its own, as a page's theme need not be the system's.
const style = `
  text { font: 12px system-ui, sans-serif; fill: #24292f }
  .title { font-size: 13px; font-weight: 600 } .strong { font-weight: 700 } .end { text-anchor: end }
  .page { fill: #ffffff; stroke: #d0d7de } .mon { fill: #0969da } .peer { fill: #8c959f } .limit { fill: #bf8700 }
  @media (prefers-color-scheme: dark) {
    text { fill: #e6edf3 }
    .page { fill: #0d1117; stroke: #3d444d } .mon { fill: #58a6ff } .peer { fill: #6e7681 } .limit { fill: #d29922 }
  }`;

/** @param {MeasuredWork} work */
const heightOf = (work) => titleHeight + work.contenders.length * rowHeight + panelGap;

/** @type {(work: MeasuredWork, x: number, y: number) => string} */
function panel(work, x, y) {
  const contenders = byTime(work.contenders);
  const slowest = Math.max(...contenders.map(({ time }) => time));
  const rows = contenders.map(({ label, role, time }, index) => {
    const top = titleHeight + index * rowHeight;
    const width = Math.max(1, Math.round((time / slowest) * longestBar));
    const weight = role === "mon" ? "strong" : "plain";
    return (
      `<text class="${weight} end" x="${labelWidth - 8}" y="${top + 10}">${label}</text>` +
      `<rect class="${role}" x="${labelWidth}" y="${top}" width="${width}" height="12"/>` +
      `<text class="${weight}" x="${labelWidth + width + 6}" y="${top + 10}">${duration(time)}</text>`
    );
  });
  return [`<g transform="translate(${x} ${y})">`, `<text class="title" y="13">${work.title}</text>`, ...rows, "</g>"].join("\n");
}

function legend() {
  const keys = Object.entries({ mon: "mon", peer: "peers", limit: "hand-written" }).map(([role, label], index) => {
    const x = margin + panelWidth + labelWidth + index * 70;
    return `<rect class="${role}" x="${x}" y="${margin}" width="12" height="12"/><text x="${x + 18}" y="${margin + 10}">${label}</text>`;
  });
  return [
    `<text x="${margin}" y="${margin + 10}">Time for one run; shorter is better. Each panel has its own linear scale.</text>`,
    ...keys,
  ];
}

/**
 * Draws a panel of bars for each work, in two columns, as SVG.
 *
 * @param {MeasuredWork[]} works
 */
export function chart(works) {
  /** @type {[left: number, right: number]} */
  const bottoms = [margin + legendHeight, margin + legendHeight];
  const panels = works.map((work) => {
    const column = bottoms[1] < bottoms[0] ? 1 : 0;
    const drawn = panel(work, margin + column * panelWidth, bottoms[column]);
    bottoms[column] += heightOf(work);
    return drawn;
  });
  const width = 2 * (margin + panelWidth);
  const height = Math.max(...bottoms);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">`,
    "<title>The time that mon, its peers and hand-written code take for each work</title>",
    `<style>${style}\n</style>`,
    `<rect class="page" x="0.5" y="0.5" width="${width - 1}" height="${height - 1}" rx="6"/>`,
    ...legend(),
    ...panels,
    "</svg>\n",
  ].join("\n");
}
