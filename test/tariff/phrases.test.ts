import { expect, test } from "vitest";
import { parse } from "yaml";
import { patchYamlKeepingComments } from "../../functions/input/yaml/patch.ts";
import { parseDiscountsCell } from "../../functions/tariff/sheet/phrases/discounts.ts";
import { parseCustomFormulaText } from "../../functions/tariff/sheet/phrases/formula.ts";
import { parseRoundingPhrase } from "../../functions/tariff/sheet/phrases/rounding.ts";
import { parseSeasonCell } from "../../functions/tariff/sheet/phrases/season.ts";

// Checks the parsing of Japanese phrases in the area sheet's cells, and the editing of YAML that has anchors and
// comments.

test.each([
  ["1円未満切り捨て", "truncate 1"],
  ["円未満切捨", "truncate 1"],
  ["１０円未満の端数は四捨五入", "half-up 10"],
  ["10円単位で切上げ", "up 10"],
  ["1銭未満切り捨て", "truncate 0.01"],
  ["小数点以下切り捨て", "truncate 1"],
  ["小数点第3位以下の端数は、切り捨てる。", "truncate 0.01"],
  ["小数点第2位未満切捨て", "truncate 0.01"],
  ["小数点以下第二位を四捨五入", "half-up 0.1"],
  ["0.01円未満切り捨て（マイナスのときは切り上げ）", "floor 0.01"],
  ["なし", "none"],
  ["切り捨て", undefined],
  ["1千円未満切り捨て", undefined],
  ["0円未満切り捨て", undefined],
  ["1円未満切り捨て、10円未満四捨五入", undefined],
  ["1円未満切り捨て後に四捨五入", undefined],
])("the rounding %s is %s", (text, rounding) => expect(parseRoundingPhrase(text)).toBe(rounding));

test.each([
  ["12月～3月", { months: [12, 1, 2, 3] }],
  ["１２～３月", { months: [12, 1, 2, 3] }],
  ["冬期（12月～3月）", { name: "冬期", months: [12, 1, 2, 3] }],
  ["冬期 12月検針分から翌年3月検針分まで", { name: "冬期", months: [12, 1, 2, 3] }],
  ["第1期 1月、7月～8月", { name: "第1期", months: [1, 7, 8] }],
  ["12月～3月（冬期）", { name: "冬期", months: [12, 1, 2, 3] }],
  ["その他期", { name: "その他期" }],
  ["11月～2月使用分", undefined],
  ["使用月（11月～2月）", undefined],
  ["13月～3月", undefined],
  ["2027年4月～", undefined],
  ["12月1日～3月31日", undefined],
])("the period %s is %j", (text, period) => expect(parseSeasonCell(text)).toEqual(period));

test.each([
  [
    "セット割 3%（上限2500円）、口座振替割引 55円",
    [
      { name: "セット割", rate: "0.03", max: "2500" },
      { name: "口座振替割引", amount: "55" },
    ],
  ],
  [
    "セット割３％引き（上限２，５００円、１円未満切り上げ）",
    [{ name: "セット割", rate: "0.03", max: "2500", rounding: "up 1" }],
  ],
  [
    "割引2：1,100円/月\n「甲、乙」［x］ 0.5%",
    [
      { name: "割引2", amount: "1100" },
      { id: "x", name: "甲、乙", rate: "0.005" },
    ],
  ],
  ["セット割", undefined],
  ["3%", undefined],
  ["セット割 3", undefined],
  ["セット割 3% 口座振替割引 55円", undefined],
  ["セット割3%口座振替割引55円", undefined],
  ["セット割 3%（冬期のみ）", undefined],
  ["長期割 5円/m³", undefined],
  ["長期割 1m³あたり5円", undefined],
  ["セット割 300%", undefined],
  ["基本料金の10%", undefined],
  ["従量料金 5%引き", undefined],
  ["冬期のみ 5%", undefined],
  ["セット割 1万2000円", undefined],
  ["「基本料金割引」 100円", [{ name: "基本料金割引", amount: "100" }]],
])("the discounts %j are %j", (text, discounts) => expect(parseDiscountsCell(text)).toEqual(discounts));

test.each([
  ["（ＣＰ(-2)＋ＣＰ(-1)）÷2×為替(-2)＋9,000円", "(CP(-2) + CP(-1)) ÷ 2 × 為替(-2) + 9000"],
  ["{CP（前月）×70%＋MB（2か月前）×30%}×為替（当月）", "(CP(-1) × 0.7 + MB(-2) × 0.3) × 為替(0)"],
  ["プロパン（4か月前～3か月前）", "プロパン(-4, -3)"],
  ["CP(1)", undefined],
  ["CP(-1) 為替(-1)", undefined],
])("the formula %s is %s", (text, expression) => expect(parseCustomFormulaText(text)).toBe(expression));

const YAML_WITH_ANCHORS = `a: &figure 1 # one
b: *figure
c: &table { x: *figure, y: &inner 2 }
d: { <<: *table, z: 3 }
e: *table
f: *inner
`;

test.each([
  ["an anchored figure", (values) => ({ ...values, a: "5" })],
  ["an alias", (values) => ({ ...values, b: "5" })],
  ["a figure in an anchored table", (values) => ({ ...values, c: { x: "1", y: "5" } })],
  ["a merged figure", (values) => ({ ...values, d: { x: "5", y: "2", z: "3" } })],
  ["a merged key, by removing it", (values) => ({ ...values, d: { z: "3" } })],
  ["an anchored table, by removing it", ({ c, ...values }) => values],
])("a change of %s changes nothing else", (_, edit) => {
  const parseYamlAsText = (text) => parse(text, { schema: "failsafe", merge: true });
  const text = patchYamlKeepingComments(YAML_WITH_ANCHORS, edit, () => true);
  expect([parseYamlAsText(text), text.includes("# one")]).toEqual([
    edit(JSON.parse(JSON.stringify(parseYamlAsText(YAML_WITH_ANCHORS)))),
    true,
  ]);
});

test("an edit whose YAML would not read back as intended is refused", () => {
  expect(() =>
    patchYamlKeepingComments(
      YAML_WITH_ANCHORS,
      (values) => values,
      () => false,
    ),
  ).toThrow("would not read back");
});

test("a list item keeps its comments when the item above it is removed", () => {
  const text = "plans:\n  - id: a\n  # for staff\n  - id: b\n  # for shops\n  - id: c # dear\n";
  const edit = ({ plans }) => ({ plans: [plans[0], plans[2]] });
  expect(patchYamlKeepingComments(text, edit, () => true)).toBe("plans:\n  - id: a\n  # for shops\n  - id: c # dear\n");
});
