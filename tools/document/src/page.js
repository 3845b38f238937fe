// The search of the site, by name and by type.
//
// An entry fits a type if one of the two is an instance of the other, with the arguments in any order. What
// is filled in must have the instances that the entry asks for. The less that is filled in or moved, the better.
"use strict";

/**
 * A variable by its number, a constructor by its name, or a type applied to another.
 * @typedef {number | string | Application} Term
 * @typedef {[Term, Term]} Application
 * @typedef {[string, number][]} Context classes, each with its variable
 * @typedef {{name: string, shown: string, module: string, address: string, summary: string, isOwn: boolean,
 *   type?: Term | null, context?: Context}} Entry
 * @typedef {{entries: Entry[], synonyms: Record<string, [number, Term]>, instances: Record<string, string[]>}} Index
 */

const MOST_RESULTS = 100;
const MOST_PERMUTED = 5;

/** @type {Index} */
const index = Reflect.get(window, "curryIndex");

/** @type {(head: Term, parts: Term[]) => Term} */
const applied = (head, parts) => parts.reduce((/** @type {Term} */ whole, part) => [whole, part], head);

/** @type {(term: Term, values: Term[]) => Term} */
function substituted(term, values) {
  if (Array.isArray(term)) return [substituted(term[0], values), substituted(term[1], values)];
  return typeof term === "number" ? values[term] : term;
}

/**
 * Reads a type, and closes the brackets that are still open. Null if it is none.
 * @type {(text: string) => Term | null}
 */
function parseType(text) {
  const tokens = [...(text.replace(/^.*(::|=>)/, "").match(/->|[\p{L}\p{N}_'.]+|\S/gu) ?? [])];
  /** @type {string[]} */
  const variables = [];
  /** @type {(token: string) => boolean} */
  const take = (token) => tokens[0] === token && tokens.shift() !== undefined;
  const startsAtom = () => /^[\p{L}_([]/u.test(tokens[0] ?? "");

  /** @type {() => Term} */
  function atom() {
    if (!startsAtom()) throw new SyntaxError("a type is missing");
    const token = tokens.shift() ?? "";
    if (token === "(" || token === "[") {
      const parts = startsAtom() ? [whole()] : [];
      while (take(",")) parts.push(whole());
      take(token === "(" ? ")" : "]");
      if (token === "[") return applied("[]", parts);
      return parts.length === 1 ? parts[0] : applied(`(${",".repeat(Math.max(parts.length - 1, 0))})`, parts);
    }
    if (/^\p{Lu}/u.test(token)) return token.slice(token.lastIndexOf(".") + 1);
    return token !== "_" && variables.includes(token) ? variables.indexOf(token) : variables.push(token) - 1;
  }

  /** @type {(head: Term, parts: Term[]) => Term} */
  function expanded(head, parts) {
    const synonym = typeof head === "string" && Object.hasOwn(index.synonyms, head) ? index.synonyms[head] : null;
    if (!synonym || parts.length < synonym[0]) return applied(head, parts);
    return applied(substituted(synonym[1], parts), parts.slice(synonym[0]));
  }

  /** @type {() => Term} */
  function whole() {
    const head = atom();
    const parts = [];
    while (startsAtom()) parts.push(expanded(atom(), []));
    const first = expanded(head, parts);
    return take("->") ? applied("->", [first, whole()]) : first;
  }

  try {
    const type = whole();
    return tokens.length === 0 ? type : null;
  } catch {
    return null;
  }
}

/**
 * The arguments of a function type, and then its result.
 * @type {(type: Term) => Term[]}
 */
function partsOf(type) {
  const isFunction = Array.isArray(type) && Array.isArray(type[0]) && type[0][0] === "->";
  return isFunction ? [/** @type {Application} */ (type[0])[1], ...partsOf(type[1])] : [type];
}

/** @type {(term: Term) => number} */
const size = (term) => (Array.isArray(term) ? size(term[0]) + size(term[1]) : 1);

/**
 * Whether a type can have an instance of a class, as far as its head tells.
 * @type {(name: string, term: Term) => boolean}
 */
function mayHave(name, term) {
  if (Array.isArray(term)) return mayHave(name, term[0]);
  const heads = Object.hasOwn(index.instances, name) ? index.instances[name] : [];
  return typeof term === "number" || heads.includes(term) || heads.includes("*");
}

/**
 * What it costs to make the special types of the general ones; infinite if that cannot be done.
 * @type {(general: Term[], special: Term[], context: Context) => number}
 */
function instantiation(general, special, context) {
  /** @type {Map<number, string>} */
  const bound = new Map();
  /** @type {(pattern: Term, term: Term) => number} */
  function cost(pattern, term) {
    if (Array.isArray(pattern)) return Array.isArray(term) ? cost(pattern[0], term[0]) + cost(pattern[1], term[1]) : Infinity;
    if (typeof pattern === "string") return pattern === term ? 0 : Infinity;
    const text = JSON.stringify(term);
    if (bound.has(pattern)) return bound.get(pattern) === text ? 0 : Infinity;
    const isRenaming = typeof term === "number" && ![...bound.values()].includes(text);
    bound.set(pattern, text);
    if (context.some(([name, variable]) => variable === pattern && !mayHave(name, term))) return Infinity;
    return isRenaming ? 0 : 1 + size(term);
  }
  return general.reduce((/** @type {number} */ sum, pattern, place) => sum + cost(pattern, special[place]), 0);
}

/** @type {(items: Term[]) => Term[][]} */
function permutations(items) {
  if (items.length < 2 || items.length > MOST_PERMUTED) return [items];
  return items.flatMap((item, place) => permutations(items.filter((_, other) => other !== place)).map((rest) => [item, ...rest]));
}

/** @type {(type: Term) => (entry: Entry) => number} */
function byType(type) {
  const parts = partsOf(type);
  const orders = permutations(parts.slice(0, -1)).map((order) => [...order, parts[parts.length - 1]]);
  return (entry) => {
    const own = entry.type === undefined || entry.type === null ? [] : partsOf(entry.type);
    if (own.length !== parts.length) return Infinity;
    const context = entry.context ?? [];
    const costs = orders.map((order) => Math.min(instantiation(own, order, context), 4 + 2 * instantiation(order, own, [])));
    return Math.min(costs[0], 1 + Math.min(...costs)) + context.length / 4;
  };
}

/** @type {(query: string) => (entry: Entry) => number} */
function byName(query) {
  const wanted = query.replace(/^\((.+)\)$/, "$1");
  const lower = wanted.toLowerCase();
  return (entry) => {
    const name = entry.name.toLowerCase();
    const ranks = [
      entry.name === wanted || `${entry.module}.${entry.name}` === wanted,
      name === lower,
      name.startsWith(lower),
      name.includes(lower),
      lower.includes(".") && `${entry.module}.${name}`.toLowerCase().includes(lower),
      lower.length > 3 && entry.summary.toLowerCase().includes(lower),
    ];
    return ranks.includes(true) ? ranks.indexOf(true) + name.length / 1000 : Infinity;
  };
}

/** @type {(query: string) => Entry[]} */
function search(query) {
  const looksLikeType = /->|^::|^\[|^\(.*[\p{L},]|^\p{Lu}.*\s/u.test(query);
  const type = looksLikeType ? parseType(query) : null;
  const cost = type === null ? byName(query) : byType(type);
  const found = index.entries.map((entry) => ({ entry, cost: cost(entry) + (entry.isOwn ? 0 : 0.5) }));
  return found.filter((it) => it.cost < Infinity).sort((a, b) => a.cost - b.cost).slice(0, MOST_RESULTS).map((it) => it.entry);
}

/** @type {(tag: string, ...children: (string | Node)[]) => HTMLElement} */
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function start() {
  const [box, results, content] = ["query", "results", "content"].map((id) => document.getElementById(id));
  if (!(box instanceof HTMLInputElement) || !results || !content) return;
  const show = () => {
    const query = box.value.trim();
    [results.hidden, content.hidden] = [query === "", query !== ""];
    const rows = (query === "" ? [] : search(query)).map((entry) => {
      const link = element("a", element("code", entry.shown));
      link.setAttribute("href", entry.address);
      return element("li", link, element("small", entry.module), element("p", entry.summary));
    });
    results.replaceChildren(element("h1", rows.length > 0 ? "Results" : "Nothing was found"), element("ol", ...rows));
  };
  const leave = () => {
    box.value = "";
    show();
  };
  box.addEventListener("input", show);
  box.addEventListener("keydown", (event) => {
    if (event.key === "Enter") results.querySelector("a")?.click();
    if (event.key === "Escape") leave();
  });
  // A link into this very page loads no other, so the content has to come back.
  document.addEventListener("click", (event) => {
    if (event.target instanceof Element && event.target.closest("a")?.pathname === location.pathname) leave();
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "/" && document.activeElement !== box) {
      event.preventDefault();
      box.focus();
    }
  });
  box.value = new URLSearchParams(location.search).get("q") ?? box.value;
  show();
}

start();
