/** The front panel, and one port: its path from the ASIC to the module, and its readings against their limits. */
export const PORT_VIEW = `
const MEASURE_NAMES = {
  rx_power: 'Light received', tx_power: 'Light sent', tx_bias: 'Laser bias', temperature: 'Temperature',
  voltage: 'Supply', snr: 'Signal to noise', pre_fec_ber: 'Bit errors before FEC',
};
const LIMIT_NAMES = { lowAlarm: 'low alarm', lowWarning: 'low warning', highWarning: 'high warning', highAlarm: 'high alarm' };

function figure(value) {
  if (value === null) return 'none';
  return value !== 0 && Math.abs(value) < 0.01 ? value.toExponential(1) : String(Number(value.toFixed(2)));
}

function zoneOf(value, limits) {
  const beyond = (name, side) => Number.isFinite(limits[name]) && (value - limits[name]) * side > 0;
  if (value === null) return ['UNKNOWN', ''];
  if (beyond('lowAlarm', -1)) return ['FAIL', 'too low'];
  if (beyond('highAlarm', 1)) return ['FAIL', 'too high'];
  if (beyond('lowWarning', -1)) return ['WARN', 'low'];
  return beyond('highWarning', 1) ? ['WARN', 'high'] : ['OK', ''];
}

function placed(element, left, width) {
  element.style.left = left + '%';
  if (width !== undefined) element.style.width = width + '%';
  return element;
}

/** The lanes of one reading on one scale. Without limits there is no scale, and no verdict is drawn. */
function gauge(lanes) {
  const { name, unit, limits = {} } = lanes[0];
  const marks = Object.entries(limits).filter(([, limit]) => Number.isFinite(limit)).sort((a, b) => a[1] - b[1]);
  const scaled = name.endsWith('ber') ? (value) => Math.log10(Math.max(value, 1e-15)) : (value) => value;
  const values = marks.length > 2 ? [] : lanes.map(({ value }) => value).filter(Number.isFinite);
  const points = [...marks.map(([, limit]) => limit), ...values].map(scaled);
  const [low, high] = [Math.min(...points), Math.max(...points)];
  const margin = (high - low) * 0.16 || 1;
  const at = (value) => Math.min(99, Math.max(1, ((scaled(value) - low + margin) / (high - low + 2 * margin)) * 100));
  const zones = () => [...marks, undefined].map((mark, index) => {
    const below = marks[index - 1];
    const [from, to] = [below ? at(below[1]) : 0, mark ? at(mark[1]) : 100];
    const edge = mark?.[0].startsWith('low') ? mark : below?.[0].startsWith('high') && below;
    return placed(h('i.zone.' + (!edge ? 'OK' : edge[0].endsWith('Alarm') ? 'FAIL' : 'WARN')), from, to - from);
  });
  const rows = lanes.map(({ lane, value }) => {
    const [status, words] = marks.length > 0 ? zoneOf(value, limits) : ['SKIP', ''];
    const needle = value !== null && placed(h('i.needle.' + status), at(value));
    return [
      muted(lane ? 'lane ' + lane : ''),
      marks.length > 0 ? h('div.track', null, zones(), needle) : muted('no limits are known'),
      h('span.value.' + status, null, figure(value) + ' ' + unit, words && h('b', null, ' ' + words)),
    ];
  });
  const ticks = marks.map(([kind, limit]) => {
    const side = kind === 'lowAlarm' || kind === 'highWarning' ? 'before' : 'after';
    return placed(h('span.' + side, { title: LIMIT_NAMES[kind] }, h('span.unseen', null, LIMIT_NAMES[kind] + ' '), figure(limit)), at(limit));
  });
  return h('div.gauge', null, h('h4', null, MEASURE_NAMES[name] ?? name),
    h('div.scales', null, rows, ticks.length > 0 && [muted('limits'), h('div.ticks', null, ticks)]));
}

function gauges(measures) {
  const distinct = new Map(measures.map((each) => [[each.name, each.lane, each.value].join(), each]));
  const groups = groupBy(distinct.values(), ({ name, limits }) => name + JSON.stringify(limits));
  return groups.size > 0 && h('div.gauges', null, [...groups.values()].map(gauge));
}

const isUnder = (path, top) => path === top || path.startsWith(top + '.');
const shortPath = (path) => path.replace(/^system[.](platform[.])?/, '');

function linkPath(port, causes, reveal) {
  const hops = port.hops.map(({ label, path, status }) => {
    const blamed = isProblem(status) && causes.some((cause) => cause.path === path && !cause.host);
    const [part, side] = label.split(' ');
    const kind = path.includes('.asic') ? 'ASIC' : side ? 'Gearbox, ' + side + ' side' : 'Module';
    return h('li', null, h('button.hop.' + status + (blamed ? '.blamed' : ''), { click: () => reveal(path) },
      muted(kind), h('code', null, part), h('span', null, badge(status), blamed && h('b', null, ' the cause'))));
  });
  const status = { up: 'OK', down: 'FAIL', shut: 'SKIP', unknown: 'UNKNOWN' }[port.link];
  const end = h('li', null, h('div.hop.end', null, muted('To the far end'), h('code', null, 'link ' + port.link),
    badge(status === 'FAIL' && port.status === 'SKIP' ? 'SKIP' : status)));
  return h('ol.hops', { 'aria-label': 'From the ASIC to the module' }, hops, end);
}

function portDetail(host, port, reveal) {
  const module = port.hops.at(-1)?.path;
  const touches = ({ affects }) => affects?.includes(port.name);
  const causes = host.causes.filter(touches);
  const own = host.results.filter((result) => isUnder(result.path, port.path) || result.path === module || touches(result));
  const problems = own.filter(({ status, affects }) => isProblem(status) && (!affects?.length || affects.includes(port.name)));
  const measures = own.flatMap((result) => result.measures);
  const isLight = ({ name }) => name === 'rx_power' || name === 'tx_power';
  const others = measures.filter((each) => !isLight(each));
  const rows = (results) => paged(results, 100, (result) => resultRow(result, shortPath(result.path)));
  const symptoms = problems.filter(({ explainedBy }) => explainedBy);
  const idle = port.status === 'SKIP' && own.find(({ path }) => path === port.path);
  return [
    h('div.heading', null, h('h3', null, port.name), badge(port.status), muted('link ' + port.link, idle && ': ' + idle.summary)),
    port.hops.length > 0 && linkPath(port, causes, reveal),
    gauges(measures.filter(isLight)),
    rows(problems.filter(({ explainedBy }) => !explainedBy)),
    symptoms.length > 0 && fold(plural(symptoms.length, 'symptom'), () => rows(symptoms)),
    others.length > 0 && fold('Other readings', () => gauges(others)),
  ];
}

/** The cages in the order of their numbers, odd above even, a card for each PIM. */
function frontPanel(host, reveal) {
  const detail = h('div.card.port');
  const cellOf = new Map();
  function select(port) {
    for (const [each, cell] of cellOf) cell.setAttribute('aria-pressed', each === port);
    fill(detail, portDetail(host, port, reveal));
  }
  const cell = (port) => {
    const label = port.name + ': ' + port.status + ', link ' + port.link;
    cellOf.set(port, h('button.cell.' + port.status, { tabindex: -1, 'aria-label': label, click: () => select(port) }));
    return cellOf.get(port);
  };
  const inOrder = host.ports.toSorted((a, b) => (a.pim ?? 0) - (b.pim ?? 0) || (a.cage ?? 1e9) - (b.cage ?? 1e9));
  const cards = [...groupBy(inOrder, ({ pim }) => pim)].flatMap(([pim, ports]) => {
    const cages = [...groupBy(ports, ({ cage, name }) => cage ?? name)].map(([label, inCage]) =>
      h('div.cage', null, h('small', null, label), h('div', null, inCage.map(cell))));
    const size = pim === undefined ? 16 : cages.length;
    return Array.from({ length: Math.ceil(cages.length / size) }, (_, block) => {
      const own = cages.slice(block * size, (block + 1) * size);
      const card = h('div.pim', null, pim !== undefined && h('b', null, 'pim' + pim), h('div.cages', null, own));
      card.style.maxWidth = Math.ceil(own.length / 2) * 76 + 40 + 'px';
      return card;
    });
  });
  const named = (name) => host.ports.find((port) => port.name === name);
  const first = named(host.causes.find(({ affects }) => affects.length > 0)?.affects[0]) ?? inOrder[0];
  const readout = h('p.readout', null, 'Click a port, or move with the arrow keys and press Enter.');
  const chassis = navigable(h('div.chassis', { role: 'group', 'aria-label': 'Ports' }, cards), [...cellOf.values()], readout, cellOf.get(first));
  select(first);
  return {
    element: section('panel', 'Front panel', legend(host.ports.map(({ status }) => status)), chassis, readout, detail),
    has: named,
    show(name) {
      select(named(name));
      cellOf.get(named(name)).focus({ preventScroll: true });
      chassis.parentElement.scrollIntoView();
    },
  };
}
`;
