import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join, resolve } from "node:path";
import { mock } from "node:test";
import { pathToFileURL } from "node:url";
import { type CommandRequest, type CommandResult } from "./command-runner.ts";

// This child process runs one build's command again and again. A new process for each command would spend about a
// second loading libraries, which is far longer than most commands take.

const [packageFolder = ""] = process.argv.slice(2);
const entryPoint = join(packageFolder, "dist/functions/cli/bin.js");
let commandCount = 0;

// The entry point adds a listener to both streams each time that it runs.
process.stdout.setMaxListeners(0);
process.stderr.setMaxListeners(0);
mock.timers.enable({ apis: ["Date"] });

// `restore` sets files aside in a folder with a random name. Numbering such folders gives both builds the same paths.
const { mkdtemp } = fs.promises;
mock.method(fs.promises, "mkdtemp", async (prefix: string) => {
  if (!resolve(prefix).startsWith(process.cwd())) return mkdtemp(prefix);
  let number = 1;
  while (fs.existsSync(`${prefix}${number}`)) number++;
  fs.mkdirSync(`${prefix}${number}`);
  return `${prefix}${number}`;
});
syncBuiltinESMExports();

/** Collects what is written to a stream from now on, in place of printing it. */
function captureWrites(stream: NodeJS.WriteStream): Buffer[] {
  const chunks: Buffer[] = [];
  stream.write = (chunk: string | Uint8Array): boolean => chunks.push(Buffer.from(chunk)) > 0;
  return chunks;
}

async function runCommand({ args, folder, today, env }: CommandRequest): Promise<CommandResult> {
  const stdout = captureWrites(process.stdout);
  const stderr = captureWrites(process.stderr);
  // Both builds see the same stopped clock, so the times that they write into PDFs and the ledger are equal.
  mock.timers.setTime(Date.parse(`${today}T01:00:00Z`));
  process.chdir(folder);
  Object.assign(process.env, env);
  process.argv = [process.execPath, entryPoint, ...args];
  process.exitCode = 0;
  // A new query string makes Node evaluate the entry point again, while the modules that it imports stay loaded.
  await import(`${pathToFileURL(entryPoint)}?command=${++commandCount}`);
  for (const name of Object.keys(env)) delete process.env[name];
  return {
    exitCode: Number(process.exitCode),
    stdout: String(Buffer.concat(stdout)),
    stderr: String(Buffer.concat(stderr)),
  };
}

process.on("message", async (request: CommandRequest) => process.send?.(await runCommand(request)));
