const DESK = "node node_modules/gencho/dist/functions/cli/bin.js desk --reuse --lang ja";

/**
 * To double-click, in a project. They hold ASCII alone, which any code page reads. npm writes .package-lock.json last,
 * and takes a package that an interrupted install left in part for a whole one. Unlike cd, pushd enters a UNC path.
 */
export const LAUNCHERS = {
  "gencho-windows.cmd": String.raw`@echo off
pushd "%~dp0"
if errorlevel 1 goto end
if exist node_modules\.package-lock.json goto desk
if exist node_modules rmdir /s /q node_modules
call npm install
if errorlevel 1 goto end
:desk
${DESK} %*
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
exec ${DESK} "$@"
`,
};
