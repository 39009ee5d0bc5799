import { parseMonthRange } from "../../../input/dates.ts";
import { variableNameFieldSchema } from "../../schemas/formula-schema.ts";
import { parseCustomFormulaText } from "../phrases/formula.ts";
import { FORMULA_SYNTAX_ADVICE } from "./main-sheet-fields.ts";
import {
  type AreaSheetFieldDefinition,
  allowNoneInAreaSheetField,
  createAreaSheetNumberField,
  createAreaSheetRoundingField,
  createAreaSheetTextField,
  EXPECT_YEN_PER_M3,
  EXPECT_YEN_PER_MONTH,
  wrapParserAsJson,
} from "./sheet-field.ts";

// Defines the columns of the two extra sheets that an area workbook may have beside its main table.

/** The columns of the sheet of monthly deductions and reliefs (月ごとの値引き). */
export const DEDUCTION_SHEET_FIELDS = {
  label: createAreaSheetTextField("値引きの名称", ["値引き?の?(名称?|名前)"]),
  months: {
    title: "検針月",
    headingPatterns: ["(適用)?検針月"],
    parse: wrapParserAsJson(parseMonthRange),
    takesDates: true,
    advice: {
      en: "Write a meter month, such as 2027年1月, or a range, such as 2027年1月～2027年3月.",
      ja: "「2027年1月」「2027年1月～2027年3月」のように、検針月を入力してください。",
    },
  },
  deductions: allowNoneInAreaSheetField(
    createAreaSheetNumberField("1m³あたりの値引き（税込）", ["1?m3あたりの?値引き?額?|値引き?単価"], "10", {
      ...EXPECT_YEN_PER_M3,
      tax: "included",
    }),
  ),
  reliefs: allowNoneInAreaSheetField(
    createAreaSheetNumberField("1か月あたりの値引き", ["1[かヶ]月あたりの?値引き?額?"], "1000", EXPECT_YEN_PER_MONTH),
  ),
} satisfies Record<string, AreaSheetFieldDefinition>;

/** The columns of the sheet that lists the series and steps of custom formulas (式の中の値). */
export const FORMULA_VARIABLE_SHEET_FIELDS = {
  /** The name by which expressions refer to the series or step. */
  symbol: {
    title: "式での名前",
    headingPatterns: ["式での名前"],
    parse: (text) => variableNameFieldSchema.safeParse(text).data,
    advice: {
      en: "Write a name of letters and digits, such as CP.",
      ja: "「CP」のように、空白や記号を含まない名前を入力してください。",
    },
  },
  label: createAreaSheetTextField("表示名", ["表示名"]),
  unit: createAreaSheetTextField("単位", ["単位"]),
  /** A step's expression. It is blank for a series. */
  value: {
    title: "計算式",
    headingPatterns: ["(計算|算定)式"],
    parse: parseCustomFormulaText,
    advice: FORMULA_SYNTAX_ADVICE,
  },
  rounding: {
    ...createAreaSheetRoundingField("", "", "1", "0.01", "10"),
    title: "端数処理",
    headingPatterns: ["端数処理"],
  },
} satisfies Record<string, AreaSheetFieldDefinition>;
