// Neither changes directory, which cmd cannot do into a UNC path.

const HOME = String.raw`if not defined GENCHO_HOME set "GENCHO_HOME=%LOCALAPPDATA%\gencho"`;
const GENCHO = String.raw`"%~dp0app\node.exe" --no-warnings "%~dp0app\dist\gencho.mjs"`;

const COMMAND = `@echo off
setlocal
${HOME}
${GENCHO} %*
exit /b %errorlevel%
`;

/** Explorer lets a file be double-clicked inside a zip, and then unpacks that file alone. */
const DESK = String.raw`@echo off
setlocal
title gencho
if not exist "%~dp0app\node.exe" goto packed
${HOME}
${GENCHO} desk --reuse --lang ja %*
if errorlevel 1 pause
exit /b
:packed
chcp 65001 >nul
echo zipファイルが、まだ展開されていません。
echo zipファイルを右クリックして「すべて展開」を選び、できたフォルダーの中から開いてください。
pause
exit /b 1
`;

export const WINDOWS_LAUNCHERS = {
  "genchoを開く.cmd": DESK.replaceAll("\n", "\r\n"),
  "gencho.cmd": COMMAND.replaceAll("\n", "\r\n"),
};
