// Choices that several groups of fields share.

/** @param {string[]} names */
export function asChoices(names) {
  return Object.fromEntries(names.map((name) => [name, name]));
}

/** An overlooked self-weight would be on the unsafe side, so the form asks for a decision.
 * @type {import("./fields.js").Declaration} */
export const SELF_WEIGHT = {
  kind: "boolean",
  choices: { true: "to be added", false: "in the dead load" },
  required: true,
};
