import { createHash } from 'node:crypto';
import { printable } from '../../base/text.js';
import type { Format } from '../formats/format.js';
import { hostText, summaryText } from '../formats/table.js';
import { PLAIN } from '../paint.js';
import { scopeText } from '../summary-text.js';
import { ELEMENTS } from './client/elements.js';
import { HOST_VIEW } from './client/host-view.js';
import { PORT_VIEW } from './client/port-view.js';
import { START } from './client/start.js';
import { SWEEP_VIEW } from './client/sweep-view.js';
import { TREE_VIEW } from './client/tree-view.js';
import { hostData, panelOf, sweepData } from './data.js';
import { STYLE } from './style.js';

/** Hosts of one model share a front panel. Past this many different ones, each host carries its own. */
const MOST_SHARED_PANELS = 200;

const text = (plain: string): string => printable(plain).replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);

/** Data that no browser runs. With no `<` in it, nothing can close its element. */
function dataElement(kind: string, value: unknown): string {
  const json = JSON.stringify(value, (_key, each) => (typeof each === 'string' ? printable(each) : each));
  return `<script type="application/json" class="${kind}">${json.replaceAll('<', '\\u003c')}</script>\n`;
}

const allowed = (source: string): string => `'sha256-${createHash('sha256').update(source).digest('base64')}'`;

/** One page that needs nothing else. Its policy lets only its own script and style run, and nothing load. */
export const html: Format = (write, run) => {
  const data = run.spool();
  const panels = new Map<string, number>();
  let panelCount = 0;
  let title = `sweep of ${scopeText(run)}`;
  let plain: string | undefined;

  function panelNumber(panel: unknown): number {
    const key = JSON.stringify(panel);
    const known = panels.get(key);
    if (known !== undefined) return known;
    if (panels.size < MOST_SHARED_PANELS) panels.set(key, panelCount);
    data.write(dataElement('panel-data', panel));
    return panelCount++;
  }

  return {
    add(entry) {
      if (run.single) {
        title = `${entry.host} ${entry.path}`;
        plain = hostText(entry, { paint: PLAIN, whole: false });
      }
      data.write(dataElement('host-data', { ...hostData(entry, run.single), panel: panelNumber(panelOf(entry)) }));
    },
    finish(summary) {
      const script = `'use strict';${[ELEMENTS, PORT_VIEW, TREE_VIEW, HOST_VIEW, SWEEP_VIEW, START].join('')}`;
      const policy = `default-src 'none'; script-src ${allowed(script)}; style-src ${allowed(STYLE)}; img-src data:`;
      // Where scripts are blocked, as some CI servers do for artifacts, the terminal's report stays in view.
      write(`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}; base-uri 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${summary.outcome} ${text(title)} - diag</title>
<style>${STYLE}</style>
</head>
<body>
<main><pre>${text(plain ?? summaryText(summary, run, PLAIN))}</pre></main>
${dataElement('sweep-data', sweepData(summary, run))}`);
      data.copyTo(write);
      write(`<script>${script}</script>\n</body>\n</html>\n`);
    },
  };
};
