import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { stringify } from "yaml";
import { main } from "../../functions/cli/main.ts";
import { temporaryFolder, write } from "./folders.ts";

export const BIN = resolve("dist/functions/cli/bin.js");
export const NOW = new Date("2026-12-20T01:00:00Z");

/** Runs the command in this process, on a fixed day. Words may be given as one string. */
export async function gencho(args, env = {}, ask = undefined) {
  const words = [args].flat().flatMap((arg, index) => (index === 0 ? arg.split(" ") : [String(arg)]));
  const [out, err] = [[], []];
  const withData = words.includes("--data") ? words : [...words, "--data", join(temporaryFolder(), "data")];
  const code = await main(withData, {
    out: (text) => out.push(text),
    err: (text) => err.push(text),
    env,
    now: () => NOW,
    ask,
  });
  return {
    code,
    out: out.join(""),
    err: err.join(""),
    get json() {
      if (out.length === 0) throw new Error(`No output, but: ${err.join("")}`);
      return JSON.parse(out.join(""));
    },
  };
}

export const TIERS = [
  { id: "A", upTo: "20", basicCharge: "800.00", baseUnitPrice: "200.00" },
  { id: "B", basicCharge: "1400.00", baseUnitPrice: "170.00" },
];

/** An invented tariff in round numbers: each 100 yen a tonne above 100,000 adds 0.088 yen per m³. */
export function version(changes = {}) {
  return {
    from: "2026-12",
    source: "試験用の約款",
    tax: { rate: "0.10", prices: "included" },
    subsidy: "none",
    adjustment: { fuels: { lng: "1" }, basePrice: "100000", coefficient: "0.08" },
    household: { plan: "general", usage: "30" },
    plans: [{ id: "general", name: "一般料金", tiers: TIERS }],
    ...changes,
  };
}

export function area(versionChanges = {}, changes = {}) {
  return { name: "北地区", versions: [version(versionChanges)], ...changes };
}

/** A retailer's own tariffs and data folder, and the command pointed at them. */
export function retailer(areas = { north: area() }, env = {}) {
  const root = temporaryFolder();
  const [tariffs, data] = [join(root, "tariffs"), join(root, "data")];
  const site = join(data, "site");
  const put = (path, content) => write(join(tariffs, path), content);
  const setArea = (id, content) =>
    put(`areas/${id}.yaml`, typeof content === "string" || Buffer.isBuffer(content) ? content : stringify(content));
  for (const [id, content] of Object.entries(areas)) setArea(id, content);
  const read = (path) => readFileSync(join(site, path), "utf8");
  return {
    root,
    tariffs,
    data,
    site,
    put,
    setArea,
    read,
    file: (name, content) => write(join(root, name), content),
    has: (path) => existsSync(join(site, path)),
    json: (path) => JSON.parse(read(path)),
    run: (...args) => gencho([...args, "--json", "--tariffs", tariffs, "--data", data], env),
    /** As at a terminal, where every question gets this answer. */
    async answering(answer, ...args) {
      const questions = [];
      const ask = async (question) => questions.push(question) && answer;
      return Object.assign(await gencho([...args, "--tariffs", tariffs, "--data", data], env, ask), { questions });
    },
    say: (...args) => gencho([...args, "--tariffs", tariffs, "--data", data], env),
  };
}

export function unitPrices(prices) {
  return prices.plans.flatMap((plan) => plan.tiers.map((tier) => tier.unitPrice));
}
