#!/usr/bin/env node
import module from "node:module";
import { limitHeapGrowth } from "../runtime/heap-growth.ts";

// The executable of the `gencho` command. It connects `main` to the real process: its streams, clock and environment.

// From Node 22 on, this keeps the compiled code of the modules that are imported after it, for the next start.
module.enableCompileCache?.();
// zod generates code for each schema, which takes a command longer than the code then saves.
(await import("zod")).config({ jitless: true });
const { main } = await import("./main.ts");

// A short command is done before this applies. It would be slower with the limit, which also voids the compiled code.
setTimeout(limitHeapGrowth, 1000).unref();
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";

// A program that reads gencho's output may close the pipe early, as `head` does. That is not an error.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
}

/** Asks a question on standard error and returns the typed answer. Ctrl+C or the end of input gives an empty answer. */
async function promptUser(question: string): Promise<string> {
  const { createInterface } = await import("node:readline");
  const prompt = createInterface({ input: process.stdin, output: process.stderr });
  return new Promise<string>((resolve) => {
    prompt.on("close", () => resolve("")).question(question, resolve);
  }).finally(() => prompt.close());
}

const isInteractiveTerminal = [process.stdin, process.stdout, process.stderr].every(({ isTTY }) => isTTY);

process.exitCode = await main(process.argv.slice(2), {
  out: (text) => process.stdout.write(text),
  err: (text) => process.stderr.write(text),
  env: process.env,
  // Any class of Intl gives the system's locale, and PluralRules loads much faster than DateTimeFormat.
  locale: new Intl.PluralRules().resolvedOptions().locale,
  now: () => new Date(),
  findRoute: async () => (await import("./network/route.ts")).findSystemProxyRoute(new Date()),
  // A failure to open a browser is ignored, because the command also prints the address.
  browse: (url) =>
    import("open")
      .then(({ default: open }) => open(url))
      .then(
        (child) => void child.on("error", () => {}),
        () => {},
      ),
  columns: isInteractiveTerminal && process.env.TERM !== "dumb" ? process.stderr.columns || 80 : undefined,
  ask: isInteractiveTerminal ? promptUser : undefined,
});
