import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { stringify } from "yaml";
import { main } from "../../functions/cli/main.ts";
import { createTemporaryFolder, writeFileWithFolders } from "./folders.ts";

// Runs gencho's command line in tests, and builds the test company and its tariffs.

export const GENCHO_BIN_PATH = resolve("dist/functions/cli/bin.js");
export const FIXED_TEST_TIME = new Date("2026-12-20T01:00:00Z");

/**
 * Runs the command line in this process, on a fixed day. The first argument is split at spaces, so it may hold a whole
 * command.
 */
export async function runGencho(args, env = {}, ask = undefined) {
  const words = [args].flat().flatMap((arg, index) => (index === 0 ? arg.split(" ") : [String(arg)]));
  const [out, err] = [[], []];
  const withData = words.includes("--data") ? words : [...words, "--data", join(createTemporaryFolder(), "data")];
  const code = await main(withData, {
    out: (text) => out.push(text),
    err: (text) => err.push(text),
    env,
    now: () => FIXED_TEST_TIME,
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

export const DEFAULT_TEST_TIERS = [
  { id: "A", upTo: "20", basicCharge: "800.00", baseUnitPrice: "200.00" },
  { id: "B", basicCharge: "1400.00", baseUnitPrice: "170.00" },
];

/** Builds a tariff version in round numbers: each 100 yen a tonne above 100,000 adds 0.088 yen per m³. */
export function buildTestVersion(changes = {}) {
  return {
    from: "2026-12",
    source: "試験用の約款",
    tax: { rate: "0.10", prices: "included" },
    subsidy: "none",
    adjustment: { fuels: { lng: "1" }, basePrice: "100000", coefficient: "0.08" },
    household: { plan: "general", usage: "30" },
    plans: [{ id: "general", name: "一般料金", tiers: DEFAULT_TEST_TIERS }],
    ...changes,
  };
}

const DEFAULT_TEST_AREA_NAME = "北地区";

export function buildTestArea(versionChanges = {}, changes = {}) {
  return { name: DEFAULT_TEST_AREA_NAME, versions: [buildTestVersion(versionChanges)], ...changes };
}

/**
 * Creates a temporary tariff folder and data folder, with helpers that run gencho on them.
 * `put` and `setArea` write into the tariff folder, and `file` writes an input file outside it. `read`, `has` and
 * `json` look at the site. `run` runs a command with --json, and `say` runs it for its text output.
 */
export function createTestCompany(areas = { north: buildTestArea() }, env = {}) {
  const root = createTemporaryFolder();
  const [tariffs, data] = [join(root, "tariffs"), join(root, "data")];
  const site = join(data, "site");
  const writeTariffFile = (path, content) => writeFileWithFolders(join(tariffs, path), content);
  // Areas of one name are held, so only the first area keeps the default name, and the others are named by their ids.
  let idWithDefaultName: string | undefined;
  const setArea = (id, content) => {
    if (typeof content === "string" || Buffer.isBuffer(content)) return writeTariffFile(`areas/${id}.yaml`, content);
    if (content.name === DEFAULT_TEST_AREA_NAME) idWithDefaultName ??= id;
    const isNameTaken = content.name === DEFAULT_TEST_AREA_NAME && id !== idWithDefaultName;
    return writeTariffFile(`areas/${id}.yaml`, stringify(isNameTaken ? { ...content, name: `${id}地区` } : content));
  };
  for (const [id, content] of Object.entries(areas)) setArea(id, content);
  const readSiteFile = (path) => readFileSync(join(site, path), "utf8");
  return {
    root,
    tariffs,
    data,
    site,
    put: writeTariffFile,
    setArea,
    read: readSiteFile,
    file: (name, content) => writeFileWithFolders(join(root, name), content),
    has: (path) => existsSync(join(site, path)),
    json: (path) => JSON.parse(readSiteFile(path)),
    run: (...args) => runGencho([...args, "--json", "--tariffs", tariffs, "--data", data], env),
    /** Runs a command as at a terminal, where every question gets this answer. */
    async answering(answer, ...args) {
      const questions = [];
      const ask = async (question) => questions.push(question) && answer;
      return Object.assign(await runGencho([...args, "--tariffs", tariffs, "--data", data], env, ask), { questions });
    },
    say: (...args) => runGencho([...args, "--tariffs", tariffs, "--data", data], env),
  };
}

/** Creates a test company that has a name, without which the desk publishes no first notice. */
export function createNamedCompany(areas, env) {
  const company = createTestCompany(areas, env);
  company.put("company.yaml", "name: 見本ガス\n");
  return company;
}

export function listAllUnitPrices(prices) {
  return prices.plans.flatMap((plan) => plan.tiers.map((tier) => tier.unitPrice));
}
