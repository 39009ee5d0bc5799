import { readFileSync, writeFileSync } from "node:fs";
import { extname, join } from "node:path";
import { afterAll, expect, inject, onTestFinished, test } from "vitest";
import { launchBrowser } from "../../support/browser.ts";
import { buildTestArea, createTestCompany } from "../../support/gencho.ts";
import { readPdfPagesWithoutSpaces } from "../../support/notice-formats.ts";
import { startLocalHttpServer } from "../../support/servers.ts";

// Checks the site as a reader meets it again: after Back, from the browser's cache, or on paper.

const browser = await launchBrowser();
afterAll(() => browser.close());
const SAMPLE_SITE = join(inject("sampleData"), "site");
const CONTENT_TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };

/**
 * Opens a browser on a web host that sends no cache headers. Its files seem a year old, so the browser keeps them for
 * weeks. /host.html is a retailer's page with the given body.
 */
async function openPlainWebHost(folder, { body = "", width = 1280 } = {}) {
  const requests = [];
  const server = await startLocalHttpServer(({ url }, response) => {
    requests.push(url);
    const headers = {
      "Content-Type": `${CONTENT_TYPES[extname(url)] ?? "application/json"}; charset=utf-8`,
      "Last-Modified": new Date(Date.now() - 365 * 86_400_000).toUTCString(),
    };
    response.writeHead(200, headers).end(/host\.html|favicon/.test(url) ? body : readFileSync(join(folder, url)));
  });
  const context = await browser.newContext({ baseURL: server.url, viewport: { width, height: 800 } });
  onTestFinished(() => Promise.all([context.close(), server.close()]));
  return { page: await context.newPage(), requests };
}

test("the index, the area's page and the iframe show a newly uploaded month to a reader who has them cached", async () => {
  const company = createTestCompany();
  await company.run("run");
  const { page, requests } = await openPlainWebHost(company.site, {
    body: '<iframe src="/north/embed.html"></iframe>',
  });
  const expectEveryPageToShow = async (month) => {
    for (const path of ["/index.html", "/north/index.html", "/host.html"]) {
      await page.goto(path);
      const scope = path === "/host.html" ? page.frameLocator("iframe") : page;
      await scope.getByText(month).filter({ visible: true }).first().waitFor();
    }
  };
  await expectEveryPageToShow("2027年1月検針分");
  await company.run("import", company.file("a.csv", "検針月,LNG\n2027-02,123780"));
  await company.run("run");
  await expectEveryPageToShow("2027年2月検針分");
  // The browser really did use its cache.
  expect(requests.filter((url) => url === "/host.html")).toHaveLength(1);
});

test("after Back, the calculator's bill is the bill for its fields", async () => {
  const { page } = await openPlainWebHost(SAMPLE_SITE);
  const readCalculator = async () => [
    await page.getByLabel("検針月").inputValue(),
    await page.getByLabel("契約種別").inputValue(),
    await page.locator("output > strong").innerText(),
  ];
  await page.goto("/ozora/index.html");
  const atFirst = await readCalculator();
  await page.getByLabel("検針月").selectOption("2024-11");
  await page.getByLabel("契約種別").selectOption("central");
  // 1,650 + 364.27 × 4.6
  const chosen = ["2024-11", "central", "3,325円"];
  await expect.poll(readCalculator).toEqual(chosen);
  await page.getByRole("link", { name: "供給区域の一覧" }).click();
  await page.goBack();
  expect([atFirst, chosen]).toContainEqual(await readCalculator());
});

test("the calculator marks a month that is for reference only, and takes a unit after the usage", async () => {
  const { page } = await openPlainWebHost(SAMPLE_SITE);
  await page.goto("/ozora/index.html");
  const readOutput = () => page.locator("output").innerText();
  await page.getByLabel("使用量（m³）").fill("４。６立方メートル");
  expect(await readOutput()).toMatch(/^(?!.*参考値).*4,364円/s);
  await page.getByLabel("検針月").selectOption("2025-06");
  await expect.poll(readOutput).toMatch(/ガス料金.*参考値/s);
});

test("a widget for one plan says which plan the example bill is for, and gives its own plan's bill", async () => {
  const body =
    '<script src="/widget.js"></script><gencho-prices site="/index.html" area="ozora" plan="central"></gencho-prices>';
  const { page } = await openPlainWebHost(SAMPLE_SITE, { body });
  await page.goto("/host.html");
  // 1,650 + 411.57 × 4.6
  await expect
    .poll(() => page.locator(".widget").innerText())
    .toMatch(
      /4,364円です。標準家庭のガス料金は、「[^」]+」の場合の金額です。「[^」]+」では、同じ4\.6m³のご使用で3,543円です。/,
    );
});

test("in the list of all areas each price is beside its area's name, on a phone and on paper", async () => {
  const { page } = await openPlainWebHost(SAMPLE_SITE, { width: 390 });
  await page.goto("/_all/2027-01/index.html");
  const rows = await page.locator("tbody tr").evaluateAll((all) =>
    all.map((row) => {
      const [name, price] = [row.querySelector("td"), row.querySelector(".now")];
      const [a, b] = [name, price].map((cell) => cell.getBoundingClientRect());
      return {
        price: price.textContent,
        isBeside: a.left >= 0 && b.right <= 390 && a.top < b.bottom && b.top < a.bottom,
      };
    }),
  );
  expect([rows.length > 10, rows.filter(({ isBeside }) => !isBeside)]).toEqual([true, []]);
  const pdf = join(createTestCompany().root, "list.pdf");
  writeFileSync(pdf, await page.pdf({ preferCSSPageSize: true }));
  const pages = (await readPdfPagesWithoutSpaces(pdf)).map((text) => text.normalize("NFKC"));
  expect(rows.filter(({ price }) => !pages.join().includes(price.replace("円", "")))).toEqual([]);
  expect(pages[0]).toMatch(/^(?!.*JSON).*756\.58/);
});

test("the search finds ヶ, ケ and が alike, and the embedding page starts on an area in service", async () => {
  const names = [
    "あさひ台",
    "緑ヶ丘",
    "桜ケ丘",
    "梅が丘",
    ...Array.from({ length: 7 }, (_, index) => `第${index}団地`),
  ];
  const buildArea = (name, index) =>
    buildTestArea(index === 0 ? { from: "2026-11", until: "2026-11" } : { from: "2027-01" }, { name });
  const company = createTestCompany(
    Object.fromEntries(names.map((name, index) => [`a${index}`, buildArea(name, index)])),
  );
  await company.run("run --allow-revised");
  const { page } = await openPlainWebHost(company.site);
  await page.goto("/index.html");
  for (const text of ["ヶ丘", "ケ丘", "が丘", "ｹ丘"]) {
    await page.getByLabel("区域の名前で探す").fill(text);
    expect((await page.locator(".areas a:visible").allInnerTexts()).sort()).toEqual(names.slice(1, 4).sort());
  }
  await page.goto("/embedding.html");
  const options = await page.locator("[name=area] option").allInnerTexts();
  expect([options[0], options.at(-2)]).toEqual([expect.not.stringContaining("あさひ台"), "あさひ台（終了）"]);
});
