import { main } from "../../../dist/functions/cli/main.js";

/** Runs the built command line in this process. `json` is undefined where the command printed no result. */
export async function runGenchoInProcess(args, { today, ask }, env = {}) {
  const out = [];
  const err = [];
  const code = await main([...args, "--json", "--today", today], {
    out: (text) => out.push(text),
    err: (text) => err.push(text),
    ask,
    env: { ...env, USER: "clerk" },
    now: () => new Date(`${today}T01:00:00Z`),
  });
  return { code, err: err.join(""), json: out.length > 0 ? JSON.parse(out.join("")) : undefined };
}
