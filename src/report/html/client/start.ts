/** Reads the page's data and shows the view that the address names, so that Back and a copied link work. */
export const START = `
const dataOf = (kind) => [...document.querySelectorAll('script.' + kind)].map((element) => JSON.parse(element.textContent));
const [report] = dataOf('sweep-data');
const hosts = dataOf('host-data');
const panelElements = document.querySelectorAll('script.panel-data');
const addressOf = (host) => '#' + new URLSearchParams({ host });
const hostsByAddress = new Map(hosts.map((host) => [addressOf(host.host), host]));
const main = document.querySelector('main');

/** The sweep is kept while a host is looked at, with its search, its place and its focus. */
let sweep;

function show() {
  const host = report.single ? hosts[0] : hostsByAddress.get('#' + new URLSearchParams(location.hash.slice(1)));
  if (sweep?.view.isConnected) Object.assign(sweep, { top: scrollY, focused: document.activeElement });
  if (host) {
    fill(main, hostView(host));
    if (!report.single) main.querySelector('h1').focus();
    scrollTo(0, 0);
  } else {
    sweep ??= { view: h('div', null, sweepView()), top: 0 };
    fill(main, sweep.view);
    sweep.focused?.focus({ preventScroll: true });
    scrollTo(0, sweep.top);
  }
}

if (!report.single) history.scrollRestoration = 'manual';
addEventListener('hashchange', show);
addEventListener('keydown', (event) => {
  if (event.key !== '/' || event.target.matches('input')) return;
  event.preventDefault();
  main.querySelector('input')?.focus();
});
show();
`;
