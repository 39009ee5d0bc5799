import { yearOf } from "../core/calendar.ts";
import { type Words } from "../core/language.ts";
import { unitNamedIn } from "../input/qualifiers/unit-choice.ts";
import { headerKey } from "../input/tables/cells.ts";
import { Column } from "../input/tables/column.ts";
import { type Row, refuseRow, type Sheet } from "../input/tables/sheet.ts";
import { FUELS, type Fuel } from "../pricing/terms.ts";
import { CodeTotals } from "./code-totals.ts";
import { CODES, fuelsUnder, isLiquefiedGas, SUMMARY_CODES } from "./commodities.ts";
import { type Contents } from "./contents.ts";
import { DAMAGE, OTHER_TABLE } from "./official-messages.ts";
import { refuseOneCustomsHouse, scanOfficialRows } from "./official-rows.ts";

/** The lines above the table that say what was searched for, and what each has to say. */
const CONDITIONS: Record<string, Words & { expected: RegExp }> = {
  輸出入: {
    expected: /^輸入/,
    en: "these are exports (輸出), not imports. Search for imports (輸入) of code 2711.",
    ja: "輸出の統計です。品目コード2711の「輸入」を検索してください。",
  },
  "全国分・税関別": {
    expected: /^全国/,
    en: "these are the figures of one customs house. Search for 全国分.",
    ja: "税関別の統計です。「全国分」を検索してください。",
  },
  "世界・国別": {
    expected: /^世界/,
    en: "these are the figures of some countries. Search for 世界.",
    ja: "国別の統計です。「世界」を検索してください。",
  },
};

/** A download from the customs search screen (統計品別推移表). */
export function readCustomsSearch(sheet: Sheet): Contents | undefined {
  const header = sheet.head.find((row) => Column.find(sheet, row, /^当月金額$/));
  if (!header) return undefined;
  const above = sheet.head.filter(({ line }) => line < header.line);
  checkConditions(sheet, above);
  refuseOneCustomsHouse(sheet, header);
  const column = (name: string, pattern = name): Column => {
    const found = Column.find(sheet, header, new RegExp(`^${pattern}$`));
    if (found) return found;
    throw refuseRow(sheet, header, {
      en: `there is no column "${name}". Download 統計品別推移表 by month (月別推移表).`,
      ja: `「${name}」の列がありません。統計品別推移表を、月別推移表でダウンロードしてください。`,
    });
  };
  const code = column("品目");
  const unit = column("第2単位", "(第2)?単位");
  const value = column("当月金額");
  const tonnes = column("当月第2数量", "当月(第2)?数量");

  const totals = new CodeTotals();
  const seen = new Set<string>();
  const found = new Set<string>();
  scanOfficialRows(sheet, header, column("暦年月"), [tonnes, value], (row, month) => {
    const digits = code.text(row).replace(/\D/g, "");
    const isFuel = fuelsUnder(digits, yearOf(month)).length > 0;
    if (!(isFuel || isLiquefiedGas(digits)) || (tonnes.isEmpty(row) && value.isEmpty(row))) return;
    if (row.cells.length < header.cells.length && row.cells.length <= value.index + 1)
      throw refuseRow(sheet, row, DAMAGE.cutOff(row.line));
    if (isFuel && unit.text(row).toUpperCase() !== "MT") throw unit.refuse(row, OTHER_TABLE.notTonnes);
    if (seen.has(digits + month)) throw code.refuse(row, DAMAGE.monthTwice(month));
    seen.add(digits + month);
    found.add(digits);
    const quantity = isFuel ? tonnes.amount(row) : "0";
    totals.add({ code: digits, month, tonnes: quantity, thousandYen: value.amount(row), row, column: value });
  });

  const whole = wholeFuels(found, above);
  return totals.contents("customs-search", sheet.file, (fuel) => whole.includes(fuel));
}

function checkConditions(sheet: Sheet, above: Row[]): void {
  for (const row of above) {
    const [name = "", setting = ""] = row.cells.map(headerKey);
    const condition = Object.hasOwn(CONDITIONS, name) && CONDITIONS[name];
    if (condition && !condition.expected.test(setting)) throw refuseRow(sheet, row, condition);
    if (name.startsWith("単位") && unitNamedIn(row.cells.join(" "), "千円") === "other")
      throw refuseRow(sheet, row, DAMAGE.notThousands);
  }
}

/** A search for propane alone is not the LPG total. A fuel counts where each of its codes was found or asked for. */
function wholeFuels(found: Set<string>, above: Row[]): Fuel[] {
  const request = above.find(({ cells }) => headerKey(cells[0] ?? "") === "品目")?.cells.slice(1) ?? [];
  const written = request.join(" ").normalize("NFKC");
  const asked = written.replace(/(\d{4})\.(\d\d)(?:-(\d{3}))?/g, "$1$2$3").match(/\d{2,9}/g) ?? [];
  const isCovered = (code: string): boolean => found.has(code) || asked.some((prefix) => code.startsWith(prefix));
  const summed: string[] = Object.entries(SUMMARY_CODES).flatMap(([fuel, code]) => (found.has(code) ? [fuel] : []));
  return FUELS.filter((fuel) => summed.includes(fuel) || CODES[fuel].every(isCovered));
}
