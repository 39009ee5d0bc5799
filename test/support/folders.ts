import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";

const made = [];

export function temporaryFolder() {
  // After a hyphen, the random letters could pass for an English word on a page.
  made.push(mkdtempSync(join(tmpdir(), "gencho_")));
  return made.at(-1);
}

export function removeTemporaryFolders() {
  for (const folder of made.splice(0)) rmSync(folder, { recursive: true, force: true });
}

export function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export function temporaryFile(name, content) {
  return write(join(temporaryFolder(), name), content);
}

export function filesUnder(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
    .sort();
}

/** Changes when any file is added, removed or written again, even with the same bytes. */
export function writeTimes(folder) {
  return Object.fromEntries(filesUnder(folder).map((path) => [path, statSync(join(folder, path)).mtimeMs]));
}

export function readJson(...path) {
  return JSON.parse(readFileSync(join(...path), "utf8"));
}

/** Each file's bytes as base64, by its path. */
export function contentsOf(folder, leftOut = /^$/) {
  const paths = filesUnder(folder).filter((path) => !leftOut.test(path));
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, path), "base64")]));
}
