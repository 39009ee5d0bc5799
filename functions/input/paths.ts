import { isAbsolute, relative, sep } from "node:path";

/** True of the folder itself too. Between two drives of Windows, `relative` gives an absolute path. */
export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** Windows takes these for devices, whatever their case or extension. */
export function isDeviceName(name: string): boolean {
  return /^(con|prn|aux|nul|com\d|lpt\d)$/i.test(name);
}

/** As it is pasted: Explorer's パスのコピー puts it in quotation marks, and a Japanese keyboard may give ￥. */
export function pastedPath(text: string): string | undefined {
  const path = text
    .trim()
    .replace(/^"(.*)"$/, "$1")
    .replace(/[¥￥]/g, sep);
  // On Windows, a path with no drive counts as absolute too.
  const isWhole = isAbsolute(path) && (sep === "/" || /^([a-z]:|[\\/]{2})/i.test(path));
  return isWhole ? path : undefined;
}
