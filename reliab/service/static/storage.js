// The input and the token outlive a reload. They belong to one tab of the browser, and end with it.
import { state } from "./state.js";

const INPUT = "reliab input 1";
const FILES = "reliab files 1";
const MOST_CHARACTERS = 2_000_000; // of the files, so that the text has room within a browser's 5 MB
const TABS = /** @type {const} */ (["form", "editor"]);
let keptFiles = "";

/** @param {string} key @param {unknown} value */
function write(key, value) {
  try {
    sessionStorage.removeItem(key); // an older copy must not outlive a failure to write
    sessionStorage.setItem(key, JSON.stringify(value));
  } catch {
    // The storage is full or turned off. The page still asks before a reload loses anything.
  }
}

export function keep() {
  const drafts = TABS.map((tab) => {
    const files = state[tab].files.map((file) => ({ ...file, data: "" }));
    return [tab, { ...state[tab], files, faults: [], notice: "" }];
  });
  write(INPUT, { tab: state.tab, token: state.token, ...Object.fromEntries(drafts) });

  const files = TABS.flatMap((tab) => state[tab].files).sort((a, b) => a.data.length - b.data.length);
  const hashes = files.map((file) => file.hash).join();
  if (hashes === keptFiles) return;
  keptFiles = hashes;
  let room = MOST_CHARACTERS;
  const fitting = files.filter((file) => (room -= file.data.length) >= 0);
  write(FILES, Object.fromEntries(fitting.map((file) => [file.hash, file.data])));
}

/** @returns {Partial<import("./state.js").State> | null} */
export function restored() {
  try {
    const [kept, contents] = [INPUT, FILES].map((key) => JSON.parse(sessionStorage.getItem(key) ?? "{}"));
    for (const draft of TABS.map((tab) => kept[tab])) {
      /** @type {import("./files.js").DataFile[]} */
      const files = draft.files;
      const lost = files.filter((file) => !(file.hash in contents));
      draft.files = files.filter((file) => !lost.includes(file)).map((file) => ({
        ...file,
        data: contents[file.hash],
      }));
      draft.notice = lost.map((file) => `${file.name} was too large to keep over the reload. Add it again.`).join(" ");
    }
    return kept;
  } catch {
    return null; // nothing is kept yet, or the storage is turned off
  }
}
