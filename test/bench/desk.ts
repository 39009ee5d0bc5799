import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { temporaryFolder, write } from "../support/folders.ts";
import { command } from "./side-by-side.ts";

const PAGES = ["/", "/areas/estate0000", "/import", "/tariffs", "/downloads", "/history"];
const TURNS = 9;
const OZORA = readFileSync("tariffs/areas/ozora.yaml", "utf8");

/** Ozora's tariff, with a base price for each estate. */
export function estates(count, from) {
  const tariffs = temporaryFolder();
  for (let n = 0; n < count; n++) {
    const text = OZORA.replace("from: 2024-10", `from: ${from}`)
      .replace("63800", 60_000 + n * 10)
      .replace("name: 大空地区", `name: 第${n + 1}団地`);
    write(join(tariffs, "areas", `estate${String(n).padStart(4, "0")}.yaml`), text);
  }
  return tariffs;
}

async function openDesk(root, count, from) {
  console.error(`The desk, with ${count} areas from ${from}…`);
  const data = temporaryFolder();
  const where = ["--tariffs", estates(count, from), "--data", data, "--today", "2026-12-20"];
  command(root, "run", "--allow-revised", ...where);
  const args = [join(root, "dist/functions/cli/bin.js"), "desk", "--no-open", "--port", "0", "--json", ...where];
  const child = spawn(process.execPath, args, { env: { AWS_EC2_METADATA_DISABLED: "true" } });
  const { url } = JSON.parse(await once(child.stdout, "data"));
  const Cookie = (await fetch(url, { redirect: "manual" })).headers.get("Set-Cookie").split(";")[0];
  const time = async (path) => {
    const start = performance.now();
    const response = await fetch(new URL(path, url), { headers: { Cookie } });
    await response.text();
    if (!response.ok) throw new Error(`${path} answered ${response.status}.`);
    return performance.now() - start;
  };
  const importAverage = (price) =>
    command(root, "import", write(join(data, "a.csv"), `検針月,プロパン\n2027-02,${price}`), ...where);
  return { time, importAverage, close: () => child.kill() };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** In milliseconds. The desks take turns at each page. */
export async function measureDesks(release) {
  const desks = {
    released: await openDesk(release, 26, "2025-02"),
    ours: await openDesk(resolve("."), 26, "2025-02"),
    young: await openDesk(resolve("."), 26, "2027-01"),
    large: await openDesk(resolve("."), 260, "2027-01"),
  };
  const inTurn = async (turns, measure) => {
    const times = Object.fromEntries(Object.keys(desks).map((name) => [name, []]));
    for (let turn = 0; turn < turns; turn++)
      for (const [name, desk] of Object.entries(desks)) times[name].push(await measure(desk, turn));
    return Object.fromEntries(Object.entries(times).map(([name, each]) => [name, median(each)]));
  };
  try {
    const atStart = await inTurn(1, (desk) => desk.time("/"));
    const pages = [];
    for (const path of PAGES) pages.push({ path, ...(await inTurn(TURNS, (desk) => desk.time(path))) });
    const afterImport = await inTurn(3, (desk, turn) => desk.importAverage(115_000 + turn * 10) && desk.time("/"));
    return { atStart, pages, afterImport };
  } finally {
    for (const desk of Object.values(desks)) desk.close();
  }
}
