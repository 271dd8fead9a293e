/** The walked tree, which folds and searches. Only what is open is built. */
export const TREE_VIEW = `
const MOST_MATCHES = 100;

/** A key in brackets may hold dots. */
function parentOf(path) {
  let depth = 0;
  for (let at = path.length - 1; at > 0; at--) {
    if (path[at] === ']') depth++;
    if (path[at] === '[') depth--;
    if (path[at] === '.' && depth === 0) return path.slice(0, at);
  }
  return '';
}

function forestOf({ nodes, results }) {
  const branches = new Map(nodes.map((node) => [node.path, { ...node, results: [], children: [] }]));
  for (const result of results) {
    const { path, status } = result;
    if (!branches.has(path)) branches.set(path, { path, status, results: [], children: [] });
    branches.get(path).results.push(result);
  }
  const roots = [];
  for (const branch of branches.values()) {
    let above = parentOf(branch.path);
    while (above && !branches.has(above)) above = parentOf(above);
    branch.parent = branches.get(above);
    branch.name = branch.parent ? branch.path.slice(above.length + 1) : branch.path;
    (branch.parent?.children ?? roots).push(branch);
  }
  return { roots, branches };
}

const hasCause = ({ results, children }) =>
  results.some(({ status, explainedBy }) => isProblem(status) && !explainedBy) || children.some(hasCause);

function branchRow({ name, type, status, path }, inside, open) {
  const row = fold([sign(status), h('code', null, name), type && muted(type)], inside, open, 'branch');
  row.dataset.path = path;
  return row;
}

/** Beside trouble, a long row of healthy neighbours is one line. */
function troubleFirst(items, noun, draw) {
  const fine = items.filter(({ status }) => !isProblem(status));
  if (fine.length < 4 || fine.length === items.length) return items.map(draw);
  const status = fine.some((item) => item.status === 'OK') ? 'OK' : 'SKIP';
  const rest = fold([sign(status), muted(plural(fine.length, 'other ' + noun))], () => fine.map(draw), false, 'branch');
  return [items.filter((item) => isProblem(item.status)).map(draw), rest];
}

function wholeBranch(branch, open) {
  const few = branch.children.filter(hasCause).length <= 8;
  return branchRow(branch, () => [
    troubleFirst(branch.results, 'check', (result) => resultRow(result)),
    troubleFirst(branch.children, 'part', (child) => wholeBranch(child, few && hasCause(child))),
  ], open);
}

function matchesOf(branches, words) {
  const has = (...texts) => {
    const text = texts.join(' ').toLowerCase();
    return words.every((word) => text.includes(word));
  };
  const matches = new Map();
  for (const branch of branches.values()) {
    const { path, type = '', results, parent } = branch;
    // All below a match has its path too, and is seen by opening it.
    if (has(path, type)) {
      if (!parent || !has(parent.path)) matches.set(branch, undefined);
      continue;
    }
    const found = results.filter((result) => has(path, result.check, result.status, result.summary));
    if (found.length > 0) matches.set(branch, found);
  }
  return matches;
}

/** The matches, and the branches that lead to them. */
function prunedTree(roots, matches) {
  const leading = new Set();
  for (const match of matches.keys()) for (let branch = match; branch; branch = branch.parent) leading.add(branch);
  const draw = (branches) => branches.filter((branch) => leading.has(branch)).map((branch) => {
    if (matches.has(branch) && !matches.get(branch)) return wholeBranch(branch, matches.size <= 3);
    return branchRow(branch, () => [matches.get(branch)?.map((result) => resultRow(result)), draw(branch.children)], true);
  });
  return draw(roots);
}

function treeOf(host) {
  const { roots, branches } = forestOf(host);
  const body = h('div.card.tree');
  const count = h('span.muted', { role: 'status' });
  function search(words) {
    const matches = [...(words.length > 0 ? matchesOf(branches, words) : [])];
    const cut = matches.length > MOST_MATCHES ? '; the first ' + MOST_MATCHES + ' are shown' : '';
    count.textContent = words.length > 0 ? 'Found in ' + plural(matches.length, 'place') + cut : '';
    if (words.length === 0) fill(body, roots.map((root) => wholeBranch(root, roots.length === 1 || hasCause(root))));
    else fill(body, matches.length > 0 ? prunedTree(roots, new Map(matches.slice(0, MOST_MATCHES))) : muted('Nothing matches.'));
  }
  const box = searchBox('Search parts and checks', search);
  search([]);
  return {
    element: roots.length > 0 && section('tree', report.single ? 'Everything checked' : 'What is wrong, part by part', [count, box], body),
    has: (path) => branches.has(path),
    reveal(path) {
      if (!branches.has(path)) return;
      box.value = path;
      count.textContent = '';
      fill(body, prunedTree(roots, new Map([[branches.get(path), undefined]])));
      [...body.querySelectorAll('.branch')].find((row) => row.dataset.path === path).firstChild.focus();
    },
  };
}
`;
