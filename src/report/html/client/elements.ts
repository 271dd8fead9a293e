// The page's script is kept as text, so that no bundler rewrites it. It makes text nodes and never parses markup.

/** The building blocks that every view uses. */
export const ELEMENTS = `
const STATUSES = ['FAIL', 'UNKNOWN', 'WARN', 'OK', 'SKIP'];
const isProblem = (status) => status !== 'OK' && status !== 'SKIP';
const plural = (count, noun) => count.toLocaleString('en') + ' ' + noun + (count === 1 ? '' : 's');
const naturally = new Intl.Collator('en', { numeric: true }).compare;
const content = (children) => [children].flat(9).filter((child) => child || child === 0);

/** h('a.chip', { href }, children). A function among the attributes is a listener. */
function h(selector, attributes, ...children) {
  const [tag, ...classes] = selector.split('.');
  const element = document.createElement(tag);
  if (classes.length > 0) element.className = classes.join(' ');
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (typeof value === 'function') element.addEventListener(name, value);
    else if (value !== undefined && value !== false) element.setAttribute(name, value);
  }
  for (const child of content(children)) element.append(child);
  return element;
}

function fill(element, ...children) {
  element.replaceChildren();
  for (const child of content(children)) element.append(child);
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

/** A status is always a sign and a word as well as a colour. */
const badge = (status, text = status) => h('span.badge.' + status, null, text);
const sign = (status) => h('span.sign.' + status, { role: 'img', 'aria-label': status });
const muted = (...text) => h('span.muted', null, text);

const section = (id, title, aside, ...body) =>
  h('section', { id, 'aria-label': title }, h('div.heading', null, h('h2', null, title), aside), body);

/** Something that folds, and is built when it is first opened. */
function fold(summary, build, open = false, kind = 'fold') {
  let built = false;
  const complete = () => {
    if (built || !details.open) return;
    built = true;
    details.append(h('div.inside', null, build()));
  };
  const details = h('details.' + kind, { toggle: complete }, h('summary', null, summary));
  details.open = open;
  complete();
  return details;
}

/** The first items, and a button for more. */
function paged(items, size, draw) {
  const more = (from) => {
    const left = items.length - from - size;
    const button = left > 0 && h('button.more', {
      click() {
        const next = content(more(from + size));
        button.replaceWith(...next);
        next[0].tabIndex = Math.max(next[0].tabIndex, -1);
        next[0].focus();
      },
    }, 'Show more (' + left.toLocaleString('en') + ' left)');
    return [items.slice(from, from + size).map((item, at) => draw(item, from + at)), button];
  };
  return more(0);
}

const facts = (rows) =>
  h('dl', null, rows.filter(([, value]) => content(value).length > 0)
    .map(([name, value]) => [h('dt', null, name), h('dd', null, value)]));

function searchBox(label, search) {
  const box = h('input', {
    type: 'search', placeholder: label + '  ( / )', 'aria-label': label, autocomplete: 'off', spellcheck: 'false',
    input: () => search(box.value.toLowerCase().split(' ').filter(Boolean)),
  });
  return box;
}

const legend = (statuses) =>
  h('div.legend', null, STATUSES.filter((status) => statuses.includes(status)).map((status) => badge(status)));

function banner(status, title, lines, counts, unit) {
  const present = STATUSES.filter((each) => counts[each] > 0);
  const tallies = present.map((each) =>
    h('div.tally.' + each, null, h('b', null, counts[each].toLocaleString('en')), h('span', null, each)));
  return h('header.' + status, null,
    badge(status),
    h('div.title', null, h('h1', { tabindex: -1 }, title), h('p', null, content(lines).join(' · '))),
    present.length > 0 && h('div.tallies', null, muted(unit), tallies));
}

const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

function neighbourOf(cells, at, [dx, dy]) {
  const here = cells[at].getBoundingClientRect();
  let best = cells[at + dx];
  let least = Infinity;
  for (const cell of cells.slice(Math.max(0, at - 300), at + 300)) {
    const { left, top } = cell.getBoundingClientRect();
    const [x, y] = [left - here.left, top - here.top];
    const [ahead, aside] = [x * dx + y * dy, Math.abs(x * dy + y * dx)];
    if (ahead < 2 || (dx && aside > 2) || ahead + aside * 4 >= least) continue;
    [best, least] = [cell, ahead + aside * 4];
  }
  return best;
}

/** Makes many cells one stop for Tab, within which the arrow keys move. The readout names the cell in hand. */
function navigable(container, cells, readout, first = cells[0]) {
  let stop = first;
  if (stop) stop.tabIndex = 0;
  const tell = ({ target }) => {
    if (target.matches('.cell')) readout.textContent = target.getAttribute('aria-label');
  };
  container.addEventListener('mouseover', tell);
  container.addEventListener('focusin', (event) => {
    stop.tabIndex = -1;
    stop = event.target;
    stop.tabIndex = 0;
    tell(event);
  });
  container.addEventListener('keydown', (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const direction = DIRECTIONS[event.key];
    const end = { Home: cells[0], End: cells.at(-1) }[event.key];
    if (!direction && !end) return;
    event.preventDefault();
    (end ?? neighbourOf(cells, cells.indexOf(event.target), direction))?.focus();
  });
  return container;
}

function evidenceOf({ evidence }) {
  return evidence.map(({ command, text }) => h('pre.evidence', { tabindex: 0 }, h('b', null, '$ ' + command), text));
}

/** One check's verdict. A click opens its evidence. */
function resultRow(result, where = '') {
  const { status, check, summary, explainedBy, counted, action, evidence, measures } = result;
  const aside = counted === false ? 'does not count here' : explainedBy && 'caused by ' + explainedBy;
  const line = [sign(status), where && h('code', null, where), h('b', null, check), h('span', null, summary), aside && muted(aside)];
  if (!action && evidence.length + measures.length === 0) return h('div.result.leaf', null, line);
  const inside = () => [action && h('p', null, h('b', null, 'Next: '), action), gauges(measures), evidenceOf(result)];
  return fold(line, inside, false, 'result');
}
`;
