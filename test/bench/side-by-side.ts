import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { getFontFilePaths } from "../../dist/functions/runtime/installation.js";
import { launchBrowser } from "../support/browser.ts";
import { temporaryFolder } from "../support/folders.ts";
import { reportingPeakTo } from "../support/peak-memory.ts";

const RELEASED = "13480ce";
const [TURNS, PDFS_A_TURN] = [3, 20];
const ENV = { AWS_EC2_METADATA_DISABLED: "true" };

/** Version 1.1.0, built from this repository's history, unless GENCHO_RELEASED names a built copy. */
export function releasedCopy() {
  if (process.env.GENCHO_RELEASED) return resolve(process.env.GENCHO_RELEASED);
  const folder = temporaryFolder();
  execFileSync("tar", ["-x", "-C", folder], {
    input: execFileSync("git", ["archive", RELEASED], { maxBuffer: Infinity }),
  });
  execFileSync("npm", ["ci"], { cwd: folder, stdio: "ignore" });
  return folder;
}

export const command = (root, ...args) =>
  execFileSync(process.execPath, [join(root, "dist/functions/cli/bin.js"), ...args], {
    cwd: root,
    env: ENV,
    stdio: "pipe",
    maxBuffer: Infinity,
  });

function firstRun(root) {
  const [data, start] = [temporaryFolder(), performance.now()];
  const { recorded } = JSON.parse(
    command(root, "run", "--allow-revised", "--json", "--today", "2026-12-20", "--data", data),
  );
  return { data, notices: recorded, seconds: (performance.now() - start) / 1000 };
}

/** Loads the PDF code of a build. The released version has it under other names than the checkout. */
async function loadPdfRenderer(root) {
  const folder = join(root, "dist/functions/notice");
  const load = async (path, name) => (await import(pathToFileURL(join(folder, path))))[name];
  if (existsSync(join(folder, "typeface.js"))) {
    return {
      Typeface: await load("typeface.js", "Typeface"),
      buildView: await load("view/view.js", "viewOf"),
      renderPdf: await load("pdf/pdf.js", "paperPdf"),
    };
  }
  return {
    Typeface: await load("pdf/typeface.js", "PdfTypeface"),
    buildView: await load("view/notice-view.js", "buildNoticeView"),
    renderPdf: await load("pdf/render-pdf.js", "renderDocumentsAsPdf"),
  };
}

/** Returns a function that renders Ozora's notice for 2027-01, from that version's own record. */
async function pdfMaker(root, data) {
  const { Typeface, buildView, renderPdf } = await loadPdfRenderer(root);
  const line = String(command(root, "export", "--data", data))
    .split("\n")
    .find((text) => text.startsWith('{"pk":"AREA#ozora","sk":"2027-01'));
  const [view, typeface] = [buildView(JSON.parse(line).body), new Typeface(getFontFilePaths())];
  return () => renderPdf([view], typeface);
}

/** The makers take turns, and each one's best turn counts. */
async function millisecondsEach(makers) {
  const best = makers.map(() => Infinity);
  for (let turn = 0; turn < TURNS; turn++) {
    for (const [index, make] of makers.entries()) {
      const start = performance.now();
      for (let count = 0; count < PDFS_A_TURN; count++) await make();
      best[index] = Math.min(best[index], (performance.now() - start) / PDFS_A_TURN);
    }
  }
  return best;
}

export async function measureBesideRelease(release) {
  const roots = [resolve("."), release];
  const turns = Array.from({ length: TURNS }, () => roots.map(firstRun));
  const [ours, released] = roots.map(
    (_, index) => turns.map((turn) => turn[index]).sort((a, b) => a.seconds - b.seconds)[0],
  );
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage({ javaScriptEnabled: false });
    const address = pathToFileURL(join(ours.data, "site/ozora/2027-01/index.html")).href;
    const chromium = () => page.goto(address).then(() => page.pdf({ format: "A4" }));
    const pdfs = await millisecondsEach([
      await pdfMaker(roots[0], ours.data),
      await pdfMaker(roots[1], released.data),
      chromium,
    ]);
    return { ours: { ...ours, pdf: pdfs[0] }, released: { ...released, pdf: pdfs[1] }, chromium: pdfs[2] };
  } finally {
    await browser.close();
  }
}

/** Imports a sheet of so many estates into an empty folder, in a process that reports its own peak memory. */
export function measureSheet(path) {
  const [root, start] = [temporaryFolder(), performance.now()];

  const args = [
    ...reportingPeakTo("peak"),
    resolve("dist/functions/cli/bin.js"),
    "areas",
    "import",
    path,
    "--from",
    "2027-01",
  ];
  execFileSync(process.execPath, args, { cwd: root, env: ENV, stdio: "ignore" });
  return { seconds: (performance.now() - start) / 1000, megabytes: Number(readFileSync(join(root, "peak"))) };
}
