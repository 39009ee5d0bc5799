import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { getFontFilePaths } from "../../dist/functions/runtime/installation.js";
import { launchBrowser } from "../support/browser.ts";
import { buildRelease } from "../support/build-release.ts";
import { createTemporaryFolder } from "../support/folders.ts";
import { buildPeakMemoryReportFlags } from "../support/peak-memory.ts";

// Measures the first run and PDF rendering against version 1.1.0 and Chromium, and the import of an area sheet.

const RELEASED_COMMIT = "13480ce";
const [MEASUREMENT_ROUNDS, PDFS_PER_ROUND] = [3, 20];
const CHILD_PROCESS_ENV = { AWS_EC2_METADATA_DISABLED: "true" };

/**
 * Builds version 1.1.0 from this repository's history and returns its folder, unless GENCHO_RELEASED names a built
 * copy.
 */
export function buildReleasedVersion() {
  if (process.env.GENCHO_RELEASED) return resolve(process.env.GENCHO_RELEASED);
  return buildRelease(RELEASED_COMMIT);
}

export const runGenchoBuild = (root, ...args) =>
  execFileSync(process.execPath, [join(root, "dist/functions/cli/bin.js"), ...args], {
    cwd: root,
    env: CHILD_PROCESS_ENV,
    stdio: "pipe",
    maxBuffer: Infinity,
  });

function measureFirstRun(root) {
  const [data, start] = [createTemporaryFolder(), performance.now()];
  const { recorded } = JSON.parse(
    runGenchoBuild(root, "run", "--allow-revised", "--json", "--today", "2026-12-20", "--data", data),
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
async function prepareNoticePdfRenderer(root, data) {
  const { Typeface, buildView, renderPdf } = await loadPdfRenderer(root);
  const line = String(runGenchoBuild(root, "export", "--data", data))
    .split("\n")
    .find((text) => text.startsWith('{"pk":"AREA#ozora","sk":"2027-01'));
  const [view, typeface] = [buildView(JSON.parse(line).body), new Typeface(getFontFilePaths())];
  return () => renderPdf([view], typeface);
}

/** The renderers take turns, and each renderer's fastest round counts. */
async function measureMsPerPdf(renderers) {
  const best = renderers.map(() => Infinity);
  for (let round = 0; round < MEASUREMENT_ROUNDS; round++) {
    for (const [index, render] of renderers.entries()) {
      const start = performance.now();
      for (let count = 0; count < PDFS_PER_ROUND; count++) await render();
      best[index] = Math.min(best[index], (performance.now() - start) / PDFS_PER_ROUND);
    }
  }
  return best;
}

export async function measureAgainstReleasedVersion(releasedFolder) {
  const roots = [resolve("."), releasedFolder];
  const rounds = Array.from({ length: MEASUREMENT_ROUNDS }, () => roots.map(measureFirstRun));
  const [ours, released] = roots.map(
    (_, index) => rounds.map((round) => round[index]).sort((a, b) => a.seconds - b.seconds)[0],
  );
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage({ javaScriptEnabled: false });
    const address = pathToFileURL(join(ours.data, "site/ozora/2027-01/index.html")).href;
    const printWithChromium = () => page.goto(address).then(() => page.pdf({ format: "A4" }));
    const pdfs = await measureMsPerPdf([
      await prepareNoticePdfRenderer(roots[0], ours.data),
      await prepareNoticePdfRenderer(roots[1], released.data),
      printWithChromium,
    ]);
    return { ours: { ...ours, pdf: pdfs[0] }, released: { ...released, pdf: pdfs[1] }, chromium: pdfs[2] };
  } finally {
    await browser.close();
  }
}

/** Imports an area sheet into an empty folder, in a process that reports its own peak memory. */
export function measureAreaSheetImport(path) {
  const [root, start] = [createTemporaryFolder(), performance.now()];

  const args = [
    ...buildPeakMemoryReportFlags("peak"),
    resolve("dist/functions/cli/bin.js"),
    "areas",
    "import",
    path,
    "--from",
    "2027-01",
  ];
  execFileSync(process.execPath, args, { cwd: root, env: CHILD_PROCESS_ENV, stdio: "ignore" });
  return { seconds: (performance.now() - start) / 1000, megabytes: Number(readFileSync(join(root, "peak"))) };
}
