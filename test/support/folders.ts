import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";

const temporaryFolders = [];

export function createTemporaryFolder() {
  // The prefix ends in an underscore, since after a hyphen the random letters could pass for an English word on a page.
  temporaryFolders.push(mkdtempSync(join(tmpdir(), "gencho_")));
  return temporaryFolders.at(-1);
}

export function removeTemporaryFolders() {
  for (const folder of temporaryFolders.splice(0)) rmSync(folder, { recursive: true, force: true });
}

export function writeFileWithFolders(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export function createTemporaryFile(name, content) {
  return writeFileWithFolders(join(createTemporaryFolder(), name), content);
}

export function listFilesRecursively(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
    .sort();
}

/**
 * Returns each file's modification time by path. The result changes when any file is added, removed or written again,
 * even with the same bytes.
 */
export function readModificationTimes(folder) {
  return Object.fromEntries(listFilesRecursively(folder).map((path) => [path, statSync(join(folder, path)).mtimeMs]));
}

export function readJsonFile(...path) {
  return JSON.parse(readFileSync(join(...path), "utf8"));
}

/** Returns each file's bytes as base64, by path. */
export function readFolderContents(folder, excludedPaths = /^$/) {
  const paths = listFilesRecursively(folder).filter((path) => !excludedPaths.test(path));
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, path), "base64")]));
}
