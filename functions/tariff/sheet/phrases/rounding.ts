import { exact, plain } from "../../../core/decimal.ts";
import { parseAmount, tidy } from "../../../input/values.ts";
import { isRounding, type Rounding, type RoundingMode } from "../../../pricing/rounding.ts";

const MODES: [RoundingMode, RegExp][] = [
  ["floor", /(切り?捨て?る?\((マイナス|負)の(とき|場合)は切り?上げ?る?\)|切り?下げ?る?)$/],
  ["truncate", /切り?捨て?る?$/],
  ["up", /切り?上げ?る?$/],
  ["half-up", /四捨五入(する)?$/],
];

function places(count: number): string {
  return plain(exact(`1e${-count}`));
}

/** What is left after rounding is a multiple of this. */
function unitIn(words: string): string | undefined {
  const [, place, edge] = /^小数点?(?:以下)?第(\d)位(以下|未満)?$/.exec(words) ?? [];
  if (place) return places(Number(place) - (edge === "未満" ? 0 : 1));
  if (/^小数点(以下|未満)$/.test(words)) return "1";
  const [, number, measure] = /^([\d,.]*)(円|銭|\D+?)?(?:未満|単位)$/.exec(words) ?? [];
  const amount = number === "" && /^[円銭]$/.test(measure ?? "") ? "1" : parseAmount(number ?? "");
  if (amount === undefined || /[十百千万厘割%]/.test(measure ?? "")) return undefined;
  return measure === "銭" ? plain(exact(amount).div(100)) : amount;
}

/** As terms print it: "1円未満切り捨て", "10円未満の端数は四捨五入", "小数点第3位以下切り捨て", "なし". */
export function parseRounding(text: string): Rounding | undefined {
  const asInAFile = tidy(text).replace(/\s+/, " ");
  if (isRounding(asInAFile)) return asInAFile;
  const written = asInAFile
    .replace(/[\s。]/g, "")
    .replace(/[一二三四](?=位)/, (digit) => String("一二三四".indexOf(digit) + 1));
  if (/^(端数処理)?(なし|無し?|しない)$/.test(written)) return "none";
  const [mode, pattern] = MODES.find(([, words]) => words.test(written)) ?? [];
  const unit = pattern && unitIn(written.replace(pattern, "").replace(/(の端数)?[はをでに]?、?$/, ""));
  const rounding = `${mode} ${unit}`;
  return isRounding(rounding) ? rounding : undefined;
}
