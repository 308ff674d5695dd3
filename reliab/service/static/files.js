// Files in and out. A data file is held as a copy, so that it can be kept over a reload and compared with a run's.

/** @typedef {{name: string, data: string, hash: string}} DataFile `data` is in base 64. */

/** The files on the user's disk that the copies were taken from. @type {WeakMap<DataFile, File>} */
const originals = new WeakMap();

/** @param {string} name @param {Blob} blob @returns {Promise<DataFile>} */
export async function copyOf(name, blob) {
  /** @type {string} */
  const address = await new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
  const data = address.split(",")[1] ?? "";
  const file = { name, data, hash: hashOf(data) };
  if (blob instanceof File) originals.set(file, blob);
  return file;
}

/** FNV-1a. The browser's own hashes are missing where the page is not served over TLS. @param {string} text */
function hashOf(text) {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return `${text.length}-${hash >>> 0}`;
}

/** Whether the file on the disk has been edited since it was copied. @param {DataFile} file */
export async function isOutdated(file) {
  const original = originals.get(file);
  try {
    return Boolean(original && (await copyOf(file.name, original)).hash !== file.hash);
  } catch (error) {
    return /** @type {Error} */ (error).name !== "NotFoundError"; // Chromium refuses to read an edited file
  }
}

/** @param {DataFile} file */
export function blobOf({ data }) {
  const text = atob(data);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Blob([bytes]);
}

/** Read a study as Windows may have saved it. @param {Blob} blob */
export async function textOf(blob) {
  const bytes = new Uint8Array(await blob.arrayBuffer());
  const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] ?? "utf-8";
  let text, isGuessed = false;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    [text, isGuessed] = [new TextDecoder("windows-1252").decode(bytes), true];
  }
  return { text: text.replace(/\r\n?/g, "\n"), isGuessed };
}

/** Return a title as the start of a file's name. @param {string} title */
export function stemOf(title) {
  const words = title.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? ["study"];
  return [...words.join("-")].slice(0, 50).join("").replace(/-$/, "");
}

/** @param {Blob} blob @param {string} name */
export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
