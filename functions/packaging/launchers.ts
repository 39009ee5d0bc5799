// The two batch files that start gencho from the Windows zip: one opens the desk, and one runs the command line.
// Neither changes directory, because cmd cannot change into a network (UNC) path.

const SET_GENCHO_HOME_COMMAND = String.raw`if not defined GENCHO_HOME set "GENCHO_HOME=%LOCALAPPDATA%\gencho"`;
const RUN_GENCHO_COMMAND = String.raw`"%~dp0app\node.exe" --no-warnings "%~dp0app\dist\gencho.mjs"`;

const CLI_LAUNCHER_SCRIPT = `@echo off
setlocal
${SET_GENCHO_HOME_COMMAND}
${RUN_GENCHO_COMMAND} %*
exit /b %errorlevel%
`;

/**
 * Opens the desk. If node.exe is missing, it asks the user to extract the zip first: Explorer lets a file be
 * double-clicked inside a zip, and then extracts that file alone.
 */
const DESK_LAUNCHER_SCRIPT = String.raw`@echo off
setlocal
title gencho
if not exist "%~dp0app\node.exe" goto packed
${SET_GENCHO_HOME_COMMAND}
${RUN_GENCHO_COMMAND} desk --reuse --lang ja %*
if errorlevel 1 pause
exit /b
:packed
chcp 65001 >nul
echo zipファイルが、まだ展開されていません。
echo zipファイルを右クリックして「すべて展開」を選び、できたフォルダーの中から開いてください。
pause
exit /b 1
`;

export const WINDOWS_LAUNCHER_FILES = {
  "genchoを開く.cmd": DESK_LAUNCHER_SCRIPT.replaceAll("\n", "\r\n"),
  "gencho.cmd": CLI_LAUNCHER_SCRIPT.replaceAll("\n", "\r\n"),
};
