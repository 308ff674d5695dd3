// A view describes elements, and `patch` makes the page match it. An element that stays keeps its focus and its caret.
// Text becomes only text nodes and attribute values, so nothing that a user wrote is ever read as markup.

/**
 * @typedef {{tag: string, props: Record<string, any>, children: (View | string)[]}} View
 * @typedef {View | string | false | null | undefined} Child
 */

const SVG = "http://www.w3.org/2000/svg";
const PROPERTIES = new Set(["value", "checked", "report"]);
/** @type {WeakMap<Node, {key: string, props: View["props"]}>} */
const drawn = new WeakMap();

/** @param {string} tag @param {View["props"]} props @param {(Child | Child[])[]} children @returns {View} */
export function h(tag, props = {}, ...children) {
  return { tag, props, children: children.flat().flatMap((child) => child ? [child] : []) };
}

/** A child is known again by its `key` or `id`, or else by its place among its like.
 * @param {Element} parent @param {(View | string)[]} views */
export function patch(parent, views) {
  const counts = new Map();
  const keys = views.map((view) => {
    const name = typeof view === "string" ? "" : `${view.tag} ${view.props.key ?? view.props.id ?? ""}`;
    counts.set(name, (counts.get(name) ?? 0) + 1);
    return `${name} ${counts.get(name)}`;
  });
  const wanted = new Set(keys);
  const present = new Map([...parent.childNodes].map((node) => [drawn.get(node)?.key ?? "", node]));
  for (const [key, node] of present) if (!wanted.has(key)) node.remove();
  views.forEach((view, i) => {
    const node = present.get(keys[i]) ?? created(parent, view);
    if (parent.childNodes[i] !== node) parent.insertBefore(node, parent.childNodes[i] ?? null);
    if (typeof view !== "string") {
      patch(/** @type {Element} */ (node), view.children);
      setProps(node, view.props);
    } else if (node.nodeValue !== view) node.nodeValue = view;
    drawn.set(node, { key: keys[i], props: typeof view === "string" ? {} : view.props });
  });
}

/** @param {Element} parent @param {View | string} view */
function created(parent, view) {
  if (typeof view === "string") return document.createTextNode(view);
  return document.createElementNS(view.tag === "svg" ? SVG : parent.namespaceURI, view.tag);
}

/** @param {any} node @param {View["props"]} props */
function setProps(node, props) {
  const before = drawn.get(node)?.props ?? {};
  for (const name of Object.keys({ ...before, ...props })) {
    const value = props[name];
    if (name.startsWith("on") || (PROPERTIES.has(name) && node.localName !== "option")) {
      if (node[name] !== value) node[name] = value;
    } else if (name !== "key" && value !== before[name]) {
      if (value === false || value === undefined) node.removeAttribute(name);
      else node.setAttribute(name, value);
    }
  }
}

/** @param {string} id */
export function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** Move the focus to an element, and bring it into view.
 * @param {string} id @param {ScrollLogicalPosition} block */
export function focus(id, block = "nearest") {
  element(id).focus({ preventScroll: true });
  element(id).scrollIntoView({ block });
}
