/** The server's messages begin in lower case, as they usually follow a key. @param {string} text */
export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
