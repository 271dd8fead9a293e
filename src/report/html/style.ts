/** Each status class sets a colour (`--c`), its tint (`--t`), a fill (`--f`) and a sign (`--s`) for whatever carries it. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f4f5f7; --card: #fff; --ink: #1a2029; --muted: #58616f; --line: #dde1e7; --link: #0b57c2; --well: #f0f2f5;
  --ok: #17703a; --warn: #855400; --fail: #c01f27; --unknown: #6b35c4; --skip: #58616f;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, "Liberation Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0f1318; --card: #191f27; --ink: #e4e8ee; --muted: #9ba6b5; --line: #2e3743; --link: #7db4ff; --well: #11161c;
    --ok: #5fd08a; --warn: #f0bb45; --fail: #ff8585; --unknown: #c0a0ff; --skip: #9ba6b5;
  }
}
.OK { --c: var(--ok); --t: #2da55a22; --f: #1f8747; --s: "✓"; }
.WARN { --c: var(--warn); --t: #f0b0202e; --f: #f5b82e; --s: "!"; }
.FAIL { --c: var(--fail); --t: #e5343c1f; --f: #dc2a33; --s: "✕"; }
.UNKNOWN { --c: var(--unknown); --t: #8a50e622; --f: #8348e0; --s: "?"; }
.SKIP { --c: var(--skip); --t: #7b869622; --f: #667080; --s: "–"; }

* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--ink); font: 14px/1.45 system-ui, "Segoe UI", "Liberation Sans", sans-serif; }
main { max-width: 1280px; margin: 0 auto; padding: 20px 24px 60px; overflow-wrap: anywhere; }
h1, h2, h3, h4, p, ul, ol, dl, dd, pre { margin: 0; padding: 0; }
h1 { font-size: 22px; line-height: 1.25; }
h1:focus { outline: none; }
h2 { font-size: 16px; }
h3 { font-size: 15px; }
h4 { font-size: 13px; margin-bottom: 4px; }
ul, ol { list-style: none; }
code, pre { font-family: var(--mono); font-size: 0.93em; }
pre { white-space: pre-wrap; }
a, .link { color: var(--link); text-decoration: none; }
a:hover, .link:hover { text-decoration: underline; }
button { font: inherit; color: inherit; background: none; border: 0; padding: 0; cursor: pointer; text-align: left; }
.link { color: inherit; user-select: text; }
:focus-visible { outline: 2px solid var(--link); outline-offset: 2px; }
input { font: inherit; color: inherit; background: var(--card); border: 1px solid var(--muted); border-radius: 6px; padding: 5px 10px; width: 300px; max-width: 100%; }
nav { margin-bottom: 10px; }
section { margin: 22px 0 14px; }
.muted { color: var(--muted); font-weight: 400; }
.unseen { position: absolute; clip-path: inset(50%); width: 1px; overflow: hidden; }
.heading { display: flex; flex-wrap: wrap; align-items: center; gap: 6px 10px; margin-bottom: 8px; }
.heading h2 { margin-right: auto; }
.card, header { background: var(--card); border: 1px solid var(--line); border-radius: 10px; padding: 14px 16px; min-width: 0; }
.legend, .chips { display: flex; flex-wrap: wrap; gap: 4px 8px; }
.chip { font: 12.5px/1.5 var(--mono); background: var(--well); border: 1px solid var(--line); border-radius: 5px; padding: 0 6px; }
button.chip { color: var(--link); }
button.chip:hover { border-color: var(--link); }
.more { color: var(--link); grid-column: 1 / -1; justify-self: start; padding: 2px 0; }
.badge { color: var(--c); background: var(--t); border-radius: 99px; padding: 1px 9px; font-size: 12px; font-weight: 700; white-space: nowrap; }
.badge::before { content: var(--s); margin-right: 5px; }
.sign { flex: none; width: 18px; text-align: center; color: var(--c); background: var(--t); border-radius: 5px; font-size: 12px; font-weight: 700; }
.sign::before, .cell::before { content: var(--s); }
.notice { margin-top: 10px; padding: 9px 14px; border-radius: 8px; background: var(--t); }

header { display: flex; flex-wrap: wrap; align-items: center; gap: 10px 16px; padding: 16px 20px; }
header > .badge { font-size: 18px; padding: 7px 16px; border-radius: 8px; background: var(--f); color: #fff; }
header > .badge.WARN, .cell.WARN { color: #241900; }
.title { flex: 1 1 260px; }
.title p { color: var(--muted); }
.tallies { display: flex; flex-wrap: wrap; align-items: center; gap: 6px 16px; }
.tally { display: grid; padding-left: 16px; border-left: 1px solid var(--line); font-size: 11px; color: var(--muted); }
.tally b { font-size: 20px; line-height: 1.2; color: var(--c); }

.causes { display: grid; gap: 12px; grid-template-columns: repeat(auto-fit, minmax(min(380px, 100%), 1fr)); }
.groups { grid-template-columns: repeat(auto-fit, minmax(min(520px, 100%), 1fr)); }
.cause { border-top: 3px solid var(--f); }
.cause h3 { flex: 1 1 120px; }
.cause.accepted { border: 1px dashed var(--muted); background: none; }
.number { flex: none; min-width: 22px; border-radius: 11px; background: var(--ink); color: var(--card); text-align: center; font: 700 12px/22px var(--mono); }
.finding { font-size: 15px; font-weight: 600; margin-bottom: 8px; }
.shared { background: var(--well); border-left: 3px solid var(--link); padding: 5px 10px; margin-bottom: 8px; }
dl, .examples { display: grid; grid-template-columns: fit-content(35%) 1fr; gap: 3px 12px; font-size: 13px; }
dt { color: var(--muted); white-space: nowrap; }
.examples { margin-bottom: 8px; }
.examples li { display: grid; grid-column: 1 / -1; grid-template-columns: subgrid; }
.examples code, .result code { color: var(--muted); }

summary, .leaf { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 8px; padding: 2px 4px 2px 18px; border-radius: 5px; position: relative; }
summary { cursor: pointer; }
summary:hover { background: var(--well); }
summary::-webkit-details-marker { display: none; }
summary::before { content: ""; position: absolute; left: 5px; top: 8px; border: 4px solid transparent; border-left: 6px solid var(--muted); border-right: 0; }
[open] > summary::before { rotate: 90deg; }
.fold { margin-top: 4px; }
.fold > summary { color: var(--link); font-size: 13px; }
.inside { margin-left: 8px; padding: 2px 0 2px 12px; border-left: 1px solid var(--line); }
.evidence { background: var(--well); border-radius: 6px; padding: 8px 10px; margin: 6px 0; font-size: 12px; max-height: 280px; overflow: auto; white-space: pre; }
.evidence b { display: block; white-space: pre-wrap; }

.chassis { display: flex; flex-wrap: wrap; gap: 8px; padding: 10px; border-radius: 10px; background: #171c23; border: 1px solid #39424f; overflow-x: auto; }
.pim { flex: 1 1 auto; display: flex; align-items: center; gap: 6px; padding: 3px 8px; border-radius: 6px; background: #272f3a; color: #b4becc; overflow-wrap: normal; }
.pim > b { writing-mode: vertical-rl; rotate: 180deg; font: 11px var(--mono); letter-spacing: 1px; }
.cages { flex: 1; display: grid; grid-auto-flow: column; grid-template-rows: auto auto; grid-auto-columns: minmax(min-content, 1fr); gap: 4px; }
.cage { display: flex; flex-direction: column; text-align: center; }
.cage:nth-child(even) { flex-direction: column-reverse; }
.cage small { font: 10px/15px var(--mono); }
.cage div { display: flex; gap: 1px; padding: 2px; border-radius: 4px; background: #0b0e12; }
.cell { position: relative; display: block; border-radius: 3px; background: var(--f); color: #fff; text-align: center; font-size: 12px; font-weight: 700; }
.cage .cell { flex: 1; line-height: 21px; min-width: 14px; height: 21px; }
.cage .cell:only-child { min-width: 24px; }
.cage .OK { background: #1b5e38; color: #9fe3b8; }
.cage .SKIP { background: #323b48; color: #b4becc; }
.cell:hover { filter: brightness(1.2); text-decoration: none; }
.cell[aria-pressed="true"] { z-index: 1; box-shadow: 0 0 0 2px #0b0e12, 0 0 0 4px #fff; }
.cell:focus-visible { z-index: 2; }
.cage .cell:focus-visible { outline: 3px solid #7db4ff; }
.readout { color: var(--muted); font-size: 12.5px; margin: 5px 2px 9px; white-space: nowrap; overflow: hidden; text-overflow: ellipsis; }

.hops { display: flex; flex-wrap: wrap; gap: 8px 0; margin: 10px 0 14px; }
.hops li { flex: 1 1 170px; display: flex; align-items: center; }
.hops li + li::before { content: ""; flex: none; width: 26px; height: 6px; border-block: 2px solid var(--muted); opacity: 0.5; }
.hop { flex: 1; display: grid; gap: 2px; justify-items: start; padding: 7px 12px 9px; border: 1px solid var(--line); border-radius: 8px; }
.hop .muted, .hop b { font-size: 12px; }
button.hop:hover { border-color: var(--link); }
.hop.blamed { border: 2px solid var(--f); background: var(--t); }
.hop.blamed b { color: var(--c); }
.hop.end { border-style: dashed; }
.gauges { display: grid; gap: 10px 28px; grid-template-columns: repeat(auto-fill, minmax(min(440px, 100%), 1fr)); margin: 6px 0 10px; }
.scales { display: grid; grid-template-columns: 46px 1fr 132px; gap: 2px 10px; align-items: center; font-size: 12.5px; font-variant-numeric: tabular-nums; }
.track, .ticks { position: relative; height: 10px; }
.zone { position: absolute; inset-block: 0; background: var(--f); opacity: 0.3; border-right: 1px solid var(--card); }
.zone.FAIL { background: repeating-linear-gradient(135deg, var(--f) 0 4px, transparent 4px 6px); }
.needle { position: absolute; top: -2px; width: 14px; height: 14px; margin-left: -7px; border-radius: 7px; background: var(--f); border: 2px solid var(--card); }
.value.FAIL, .value.WARN { color: var(--c); }
.ticks { height: 16px; font-size: 11px; color: var(--muted); }
.ticks > span { position: absolute; white-space: nowrap; padding: 0 3px; }
.ticks .before { translate: -100%; border-right: 1px solid; }
.ticks .after { border-left: 1px solid; }

.racks { display: grid; gap: 8px 14px; grid-template-columns: repeat(auto-fill, minmax(220px, 1fr)); }
.rack.wide { grid-column: 1 / -1; }
.rack small { color: var(--muted); }
.rack div { display: flex; flex-wrap: wrap; gap: 2px; }
.rack .cell { width: 20px; height: 20px; line-height: 20px; font-size: 11px; }
.rack .OK, .rack .SKIP, .rack .accepted { background: var(--t); color: var(--c); }
.rack .accepted { outline: 1px dashed; outline-offset: -1px; }
.rack .accepted:focus-visible { outline: 2px solid var(--link); }
.hosts li { display: grid; grid-template-columns: 130px 1fr 1.3fr 3fr; gap: 2px 12px; align-items: baseline; justify-items: start; padding: 5px 0; border-top: 1px solid var(--line); }
@media (max-width: 700px) {
  main { padding: 10px; }
  .hosts li { grid-template-columns: auto 1fr; }
  .hosts li > span:not(.badge) { grid-column: 1 / -1; }
  .hops li + li::before { display: none; }
  .hops { gap: 6px; }
  .scales { grid-template-columns: 42px 1fr 72px; }
}
@media (forced-colors: active) { .cell, .badge, .needle { border: 1px solid; } .track { forced-color-adjust: none; } }
@media print { * { print-color-adjust: exact; } input, .readout { display: none; } .card { break-inside: avoid; } }
`;
