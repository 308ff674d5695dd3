// The lines of a study in the editor that a refusal is about.
import { capitalised } from "./text.js";

/** @typedef {import("./state.js").Message} Message */

/** Return the path that each line sets, with a dot at its end, or nothing. @param {string[]} lines */
function pathsOf(lines) {
  const counts = new Map();
  let table = "";
  return lines.map((line) => {
    const [, brackets, header, key] = line.replace(/["']/g, "").match(/^\s*(?:(\[\[?)([^\]]+)\]|([^#={]+?)\s*=)/) ?? [];
    if (!header) return key ? `${table}${key}.` : "";
    counts.set(header, (counts.get(header) ?? 0) + 1);
    return table = `${header.trim()}${brackets === "[[" ? `[${counts.get(header)}]` : ""}.`;
  });
}

/** @param {import("./state.js").Fault} fault @param {string} study @returns {Message} */
export function located({ key, message }, study) {
  const text = (key ? `${key}: ${message}` : capitalised(message)).replaceAll("`", "");
  const stated = !key && message.match(/at line (\d+)/);
  if (stated) return { text, line: Number(stated[1]) };
  const lines = study.split("\n");
  const paths = pathsOf(lines);
  const leading = paths.filter((path) =>
    path && [path, `${path.slice(0, -1)}[`].some((each) => `${key}.`.startsWith(each))
  );
  const [longest] = leading.sort((a, b) => b.length - a.length);
  if (!longest) return { text };
  const i = paths.indexOf(longest);
  const isOwn = longest === `${key}.` && !lines[i].trim().startsWith("[");
  return { text, line: i + 1, source: isOwn ? lines[i] : undefined };
}

/** Return the messages that still hold after an edit, which are those whose own line is unchanged.
 * @param {Message[]} messages @param {string} study @returns {Message[]} */
export function stillValid(messages, study) {
  const lines = messages.length ? study.split("\n") : [];
  return messages.flatMap((message) => {
    const { line = 0, source } = message;
    if (!source) return [];
    const isUnique = lines.indexOf(source) === lines.lastIndexOf(source);
    const now = lines[line - 1] === source ? line : isUnique && lines.indexOf(source) + 1;
    return now ? [{ ...message, line: now }] : [];
  });
}
