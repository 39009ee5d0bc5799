const START_DESK_COMMAND = "node node_modules/gencho/dist/functions/cli/bin.js desk --reuse --lang ja";

/**
 * The scripts that a clerk double-clicks to start the desk in a project, by file name. They are pure ASCII, so that any
 * code page reads them.
 * If .package-lock.json, which npm writes last, is missing, they delete node_modules: npm would take a half-installed
 * package for a whole one.
 * The Windows script uses pushd because cd cannot enter a UNC path.
 */
export const DESK_LAUNCHER_SCRIPTS = {
  "gencho-windows.cmd": String.raw`@echo off
pushd "%~dp0"
if errorlevel 1 goto end
if exist node_modules\.package-lock.json goto desk
if exist node_modules rmdir /s /q node_modules
call npm install
if errorlevel 1 goto end
:desk
${START_DESK_COMMAND} %*
:end
if errorlevel 1 pause
popd
`.replaceAll("\n", "\r\n"),
  "gencho-mac.command": `#!/bin/sh
cd "$(dirname "$0")" || exit 1
if [ ! -f node_modules/.package-lock.json ]; then
  rm -rf node_modules
  npm install || exit 1
fi
exec ${START_DESK_COMMAND} "$@"
`,
};
