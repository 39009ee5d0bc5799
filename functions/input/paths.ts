import { isAbsolute, relative, sep } from "node:path";

/**
 * Tells whether a path is inside a folder, or is the folder itself. Between two Windows drives, `relative` gives an
 * absolute path, which counts as outside.
 */
export function isPathInsideFolder(folder: string, path: string): boolean {
  const relativePath = relative(folder, path);
  return relativePath.split(sep)[0] !== ".." && !isAbsolute(relativePath);
}

/**
 * Tells whether Windows reserves a name for a device, such as CON or NUL. Pass the name without its extension,
 * because Windows reserves con.txt too.
 */
export function isWindowsDeviceName(name: string): boolean {
  return /^(con|prn|aux|nul|com\d|lpt\d)$/i.test(name);
}

/**
 * Cleans up a path that a person pasted, or gives undefined if it is not absolute. Explorer's "Copy as path"
 * (パスのコピー) adds quotation marks, and a Japanese keyboard may give ￥ for a backslash.
 */
export function parsePastedAbsolutePath(text: string): string | undefined {
  const path = text
    .trim()
    .replace(/^"(.*)"$/, "$1")
    .replace(/[¥￥]/g, sep);
  // On Windows, `isAbsolute` also accepts a path with no drive, so a drive letter or a network share is required too.
  const isFullPath = isAbsolute(path) && (sep === "/" || /^([a-z]:|[\\/]{2})/i.test(path));
  return isFullPath ? path : undefined;
}
