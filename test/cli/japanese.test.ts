import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { main } from "../../functions/cli/main.ts";
import { FileRefusal, loadTariffs, PACKAGED_TARIFFS, priceMonth, Refusal } from "../../functions/index.ts";
import { respondWithStatus, startMockEstatForTest } from "../support/estat-for-test.ts";
import { createTemporaryFile, createTemporaryFolder } from "../support/folders.ts";
import { buildTestArea, createTestCompany, DEFAULT_TEST_TIERS, GENCHO_BIN_PATH, runGencho } from "../support/gencho.ts";
import {
  buildYearFromLngPrices,
  renderCustomsSearchCsv,
  renderCustomsTimeSeriesCsv,
  renderEstatCsv,
} from "../support/statistics-files.ts";
import { findUntranslatedText } from "../support/untranslated-text.ts";

const JAPANESE_ENV = { GENCHO_LANG: "ja" };
const VALID_AREA_YAML = stringify(buildTestArea());
const buildYearOfStatistics = (...later) => buildYearFromLngPrices(...Array(10).fill(120_000), ...later);

function expectOnlyJapanese({ out, err }, expectedText = /[ぁ-ん]/) {
  expect(findUntranslatedText(out + err)).toEqual([]);
  expect(out + err).toMatch(expectedText);
}

test("the check for English words finds them in English output", async () => {
  expect(findUntranslatedText((await runGencho("calc ozora --month 2024-09")).err)).not.toEqual([]);
});

test("every command's help is in Japanese", async () => {
  const help = await runGencho("--help", JAPANESE_ENV);
  const commands = [...help.out.split("コマンド：")[1].matchAll(/^ {2}(?!help|gencho)([a-z]+) /gm)].map(
    ([, name]) => name,
  );
  expect(commands.length).toBeGreaterThan(14);
  expectOnlyJapanese(help);
  for (const name of commands) expectOnlyJapanese(await runGencho(`${name} --help`, JAPANESE_ENV), /使い方：.*例：/s);
});

test.each([
  ["rnu", "「run」の誤りではありませんか"],
  ["run --fetc", "「--fetc」というオプションはありません"],
  ["calc ozora", "--month <YYYY-MM> を指定してください"],
  ["calc ozora --today --month 2024-11", "--today の値「--month」は使えません"],
  ["audit ozora", "ファイルを指定してください"],
  ["check extra", "余分な指定"],
  ["restore x --replace --stack S", "同時には指定できません"],
  ["approve --month 2027-01", "区域を1つ指定するか"],
  ["calc ozora --month 2024-09", "大空地区（ozora）には、2024年9月検針分の料金がありません"],
  ["calc 大空区 --month 2024-11", "「大空地区」の誤りではありませんか"],
  ["calc ozora --month 2027-03", "プロパンの2026年11月～2026年12月分"],
  ["calc ozora --month 2024-11", "100円未満切り捨て"],
  ["calc toho --month 2027-01", "国の支援は、1m³あたり4円（未確認）"],
  ["bill 大空地区 --plan 一般ガス供給約款 --month 2024-11 --usage 4.6", "4,147"],
  ["bill shibata-1-1 --plan time-of-day-b2 --month 2024-11 --usage 1", "契約使用量で決まります"],
  ["bill shibata-1-1 --plan general --period-end 2024-11-12 --usage 12 --days 14", "1か月換算の使用量"],
  ["contract docs/examples/contract.yaml", "精算額"],
  ["audit ozora docs/examples/audit.csv", "前月か翌月の原料価格"],
  ["fuel docs/examples/averages.csv", "検針月ごとの平均価格の表"],
  ["fuel nowhere.csv", "見つかりません"],
  ["restore package.json", "控えのファイルではない"],
  ["export", "台帳がありません"],
  ["serve", "まだサイトがありません"],
])("%s answers in Japanese", async (command, expectedText) => {
  expectOnlyJapanese(await runGencho(command, JAPANESE_ENV), expectedText);
});

test.each([
  ["name: [", "1行目"],
  [VALID_AREA_YAML.replace("    source", "\tsource"), "タブ"],
  [VALID_AREA_YAML.replace("name: 北地区", "name: 北: 地区"), "コロン"],
  [`${VALID_AREA_YAML}---\nname: 南`, "区切りの行"],
  [VALID_AREA_YAML.replace("name: 北地区", "name: *x"), "別名による参照"],
  [VALID_AREA_YAML.replace("coefficient", "coeficient"), "「coefficient」の誤りではありませんか"],
  [VALID_AREA_YAML.replace('"100000"', "十万"), "「十万」になっています"],
  [stringify(buildTestArea({ plans: "general", tax: [], deductions: [{ label: "", amounts: { x: 1 } }] })), "一覧"],
  [stringify(buildTestArea({ adjustment: "nothing", household: { plan: "x", usage: 1 } })), "契約種別がありません"],
  [stringify(buildTestArea({ plans: [{ id: "general", name: "𠮷", tiers: [] }] })), "PDFの書体"],
  [
    stringify(
      buildTestArea({
        plans: [
          {
            id: "general",
            name: "一般",
            tiers: [DEFAULT_TEST_TIERS[0], { ...DEFAULT_TEST_TIERS[1], baseUnitPrice: 107 }],
          },
        ],
      }),
    ),
    "境目の20m³のガス料金が、料金表Aでは4,800.00円、料金表Bでは3,540.00円",
  ],
])("a fault in an area file is in Japanese (%#)", async (content, expectedText) => {
  expectOnlyJapanese(await createTestCompany({ north: content }, JAPANESE_ENV).say("check"), expectedText);
});

test.each([
  "検針月,LNG\n2024-11,9999",
  "検針月,LNG\n2024-11,94,610",
  "検針月,LNG\n01/02/2024,94610",
  "検針月,LNG,液化天然ガス\n2024-11,94610,94610",
  "年月,LNG\n2024-11,94610",
  '検針月,LNG\n2024-11,"94610\n',
  "",
  renderCustomsSearchCsv([["8708.10-000", "2025/01", 1, 1]], { direction: "輸出" }),
  renderEstatCsv(2026, buildYearOfStatistics()).replace(",600000000,", ",1,"),
  Buffer.from("504b0304ffff", "hex"),
  Buffer.from([0x80, 0xff, 0xfd]),
])("a fault in a table is in Japanese (%#)", async (content) => {
  const result = await runGencho(["fuel", createTemporaryFile("表.csv", content)], JAPANESE_ENV);
  expectOnlyJapanese(result, /^エラー：/);
});

test("a month's work is in Japanese, with the area's name, and is stored as it would be in English", async () => {
  const estat = await startMockEstatForTest();
  estat.release(2026, "2026-12-25", buildYearOfStatistics(123_000));
  estat.customs = renderCustomsTimeSeriesCsv({ 2026: buildYearOfStatistics(124_000) });
  const buildAreaNeedingApproval = (changes) =>
    buildTestArea({ from: "2026-09", subsidy: "national", ...changes }, { approval: "required" });
  const [ja, en] = [JAPANESE_ENV, {}].map((env) =>
    createTestCompany({ north: buildAreaNeedingApproval() }, { ...env, ...estat.env, USER: "料金課" }),
  );
  const runInBothLanguages = async (expectedText, ...args) => {
    await en.say(...args);
    expectOnlyJapanese(await ja.say(...args), expectedText);
  };
  await runInBothLanguages("前月：116,780", "import", ja.file("a.csv", "検針月,LNG\n2027-01,12200"));
  await runInBothLanguages(/保留（原料価格の急な変動）：北地区（north）の2027年1月/, "run --fetch --today 2026-12-25");
  await runInBothLanguages(/掲載済み.*この1年で掲載が抜けている月/s, "status");
  await runInBothLanguages("1区域の2026年12月検針分を承認しました", "approve 北地区 --month 2026-12");
  for (const company of [ja, en])
    company.setArea("north", buildAreaNeedingApproval({ household: { plan: "general", usage: 20 } }));
  await runInBothLanguages(/料金表の修正.*標準家庭の使用量/s, "status");
  await runInBothLanguages("訂正しました", "correct 北地区 --month 2026-12 --reason 誤り");
  expectOnlyJapanese(
    { out: (await ja.answering("n", "approve --all --month 2027-01")).questions.join(), err: "" },
    "続けますか",
  );

  expect((await ja.say("export")).out).toBe((await en.say("export")).out);
  const readStatusJson = async (company) => (await company.say("status --json")).out.replaceAll(company.root, "");
  expect(await readStatusJson(ja)).toBe(await readStatusJson(en));
  estat.faults.listing = respondWithStatus(403);
  expectOnlyJapanese(await ja.say("run --fetch"), "e-Statに接続を断られました");
  rmSync(join(ja.data, "ledger.db"), { recursive: true });
  expectOnlyJapanese(await ja.say("run"), "控えから台帳を戻すには");
  writeFileSync(join(ja.data, "ledger.db"), "?");
  expectOnlyJapanese(await ja.say("run"), "壊れています");
});

describe("the language", () => {
  test.each([
    [[], {}, undefined, "Usage"],
    [[], {}, "ja-JP", "使い方"],
    [[], { LANG: "ja_JP.UTF-8" }, "en-US", "使い方"],
    [[], { LANG: "ja_JP.UTF-8", LC_ALL: "C" }, undefined, "Usage"],
    [[], { LANG: "fr_FR.UTF-8" }, undefined, "Usage"],
    [[], { GENCHO_LANG: "en" }, "ja-JP", "Usage"],
    [["--lang", "ja"], { GENCHO_LANG: "en" }, undefined, "使い方"],
    [["--lang=en"], JAPANESE_ENV, undefined, "Usage"],
  ])("with %j and %j, on a system in %s, gives %s", async (args, env, locale, expectedText) => {
    const out = [];
    await main(["--help", ...args], { out: (text) => out.push(text), env, locale });
    expect(out.join("")).toMatch(new RegExp(`^${expectedText}`));
  });

  test("that init ran in becomes the language of the stack, and of the comments in the new files", () => {
    const folder = join(createTemporaryFolder(), "my-gas");
    spawnSync(process.execPath, [GENCHO_BIN_PATH, "init", folder], { env: { LANG: "ja_JP.UTF-8" } });
    expect(readFileSync(join(folder, "app.mjs"), "utf8")).toContain('language: "ja"');
    for (const name of ["areas/main.yaml", "company.yaml", "national.yaml"])
      expect(
        findUntranslatedText(
          readFileSync(join(folder, "tariffs", name), "utf8")
            .match(/#.*/g)
            .join("\n"),
        ),
      ).toEqual([]);
  });
});

test("programs that use the API create and read refusals as English text", async () => {
  class CustomRefusal extends Refusal {}
  const { areas, broken } = await loadTariffs({
    own: createTestCompany({ north: buildTestArea(), south: "" }).tariffs,
    packaged: PACKAGED_TARIFFS,
  });
  const thrown = await (async () =>
    priceMonth({ area: areas[0], month: "2027-01", terms: areas[0].versions[0], fuels: {} }))().catch((error) => error);
  expect([
    thrown instanceof Refusal,
    thrown instanceof CustomRefusal,
    thrown instanceof FileRefusal,
    thrown.message,
  ]).toEqual([true, false, false, expect.stringMatching(/^The formula needs/)]);
  expect([new CustomRefusal("text") instanceof Refusal, new Refusal("text").message]).toEqual([true, "text"]);
  const fault = { file: "a", line: 1, message: "wrong" };
  expect(new FileRefusal(fault)).toMatchObject({ message: "a:1: wrong", faults: [fault] });
  expect(broken.get("south")[0].message).toMatch(/^the file is empty/);
});
