import { parseMonthRange } from "../../input/dates.ts";
import { nameField } from "../formula-schema.ts";
import { A_CUBIC_METRE, A_MONTH, asJson, type Field, number, orNone, rounding, words } from "./field.ts";
import { FORMULA_ADVICE } from "./fields.ts";
import { parseFormula } from "./phrases/formula.ts";

// The columns of the further sheets.

/** The sheet of deductions and reliefs. */
export const AMOUNT_FIELDS = {
  label: words("値引きの名称", ["値引き?の?(名称?|名前)"]),
  months: {
    title: "検針月",
    names: ["(適用)?検針月"],
    parse: asJson(parseMonthRange),
    takesDates: true,
    advice: {
      en: "Write a meter month, such as 2027年1月, or a range, such as 2027年1月～2027年3月.",
      ja: "「2027年1月」「2027年1月～2027年3月」のように、検針月を入力してください。",
    },
  },
  deductions: orNone(
    number("1m³あたりの値引き（税込）", ["1?m3あたりの?値引き?額?|値引き?単価"], "10", {
      ...A_CUBIC_METRE,
      tax: "included",
    }),
  ),
  reliefs: orNone(number("1か月あたりの値引き", ["1[かヶ]月あたりの?値引き?額?"], "1000", A_MONTH)),
} satisfies Record<string, Field>;

/** The sheet of a formula's series and steps. */
export const NAME_FIELDS = {
  symbol: {
    title: "式での名前",
    names: ["式での名前"],
    parse: (text) => nameField.safeParse(text).data,
    advice: {
      en: "Write a name of letters and digits, such as CP.",
      ja: "「CP」のように、空白や記号を含まない名前を入力してください。",
    },
  },
  label: words("表示名", ["表示名"]),
  unit: words("単位", ["単位"]),
  value: { title: "計算式", names: ["(計算|算定)式"], parse: parseFormula, advice: FORMULA_ADVICE },
  rounding: { ...rounding("", "", "1", "0.01", "10"), title: "端数処理", names: ["端数処理"] },
} satisfies Record<string, Field>;
