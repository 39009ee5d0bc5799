#!/usr/bin/env node
import { createInterface } from "node:readline";
import { keepHeapSmall } from "../runtime/memory.ts";
import { main } from "./main.ts";

keepHeapSmall();
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";

// A reader that stops early, such as `head`, is no error.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
}

/** Ctrl+C and the end of input are an empty answer. */
function ask(question: string): Promise<string> {
  const prompt = createInterface({ input: process.stdin, output: process.stderr });
  return new Promise<string>((resolve) => {
    prompt.on("close", () => resolve("")).question(question, resolve);
  }).finally(() => prompt.close());
}

const isAtATerminal = [process.stdin, process.stdout, process.stderr].every(({ isTTY }) => isTTY);

process.exitCode = await main(process.argv.slice(2), {
  out: (text) => process.stdout.write(text),
  err: (text) => process.stderr.write(text),
  env: process.env,
  locale: new Intl.DateTimeFormat().resolvedOptions().locale,
  now: () => new Date(),
  findRoute: async () => (await import("./network/route.ts")).routeOfThisComputer(),
  // The address is printed too, so a computer with no browser is no fault.
  browse: (url) =>
    import("open")
      .then(({ default: open }) => open(url))
      .then(
        (child) => void child.on("error", () => {}),
        () => {},
      ),
  columns: isAtATerminal && process.env.TERM !== "dumb" ? process.stderr.columns || 80 : undefined,
  ask: isAtATerminal ? ask : undefined,
});
